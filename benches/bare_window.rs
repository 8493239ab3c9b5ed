//! An eframe window with one label, as the yardstick for start-up and frame times in `scripts/bench`.
//! It logs its frames as Bonescope does.

use std::io::Write;
use std::time::SystemTime;

use eframe::egui;

struct Bare(std::fs::File);

impl eframe::App for Bare {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        egui::CentralPanel::default().show(ui, |ui| ui.label("A bare window"));
        ui.request_repaint();
        let now = SystemTime::now()
            .duration_since(SystemTime::UNIX_EPOCH)
            .unwrap_or_default()
            .as_secs_f64();
        _ = self.0.write_all(
            format!("{now:.6} {:.6} 1 0\n", frame.info().cpu_usage.unwrap_or(0.0)).as_bytes(),
        );
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Some(log) = std::env::var_os("BONESCOPE_FRAME_LOG") else {
        println!("Run scripts/bench, which runs this beside Bonescope.");
        return Ok(());
    };
    let (app, viewport) = (
        Bare(std::fs::File::create(log)?),
        egui::ViewportBuilder::default().with_inner_size([1280.0, 800.0]),
    );
    let options = eframe::NativeOptions { viewport, depth_buffer: 24, ..Default::default() };
    Ok(eframe::run_native("Bare", options, Box::new(|_| Ok(Box::new(app))))?)
}
