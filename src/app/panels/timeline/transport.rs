//! The row of playback controls.

use eframe::egui::{self, Align, DragValue, Layout, RichText, Ui};
use lucide_icons::Icon;

use crate::app::command::{Command, PlayCommand as Play};
use crate::app::state::{BottomView, LoopMode, Tab};
use crate::app::theme::{Colors, MONO};
use crate::app::widgets::Controls;

pub(in crate::app::panels) fn transport(
    ui: &mut Ui,
    tab: &Tab,
    edits_frame: bool,
    controls: &mut Controls,
) {
    let (playback, is_narrow) = (&tab.playback, ui.available_width() < 900.0);
    ui.horizontal(|ui| {
        ui.set_min_height(26.0);
        ui.spacing_mut().item_spacing.x = 1.0;
        let moves = [
            (Icon::SkipBack, Play::ToStart),
            (Icon::ChevronsLeft, Play::NextKey(-1)),
            (Icon::ChevronLeft, Play::Step(-1)),
            (if playback.is_playing() { Icon::Pause } else { Icon::Play }, Play::Toggle),
            (Icon::ChevronRight, Play::Step(1)),
            (Icon::ChevronsRight, Play::NextKey(1)),
            (Icon::SkipForward, Play::ToEnd),
        ];
        for (symbol, command) in moves
            .into_iter()
            .filter(|(_, command)| !(is_narrow && matches!(command, Play::NextKey(_))))
        {
            controls.button(ui, symbol, command);
        }
        ui.add_space(12.0);
        for (symbol, mode) in
            [(Icon::Repeat, LoopMode::Loop), (Icon::ArrowLeftRight, LoopMode::PingPong)]
        {
            controls.button_sending(
                ui,
                symbol,
                &Play::SetLoop(mode).into(),
                Play::SetLoop(if playback.mode == mode { LoopMode::Once } else { mode }).into(),
            );
        }
        for (symbol, command) in [
            (Icon::ArrowLeft, Play::ToggleReverse),
            (Icon::Magnet, Play::ToggleSnap),
            (Icon::ChartNoAxesColumnIncreasing, Play::ToggleStepped),
        ] {
            controls.button(ui, symbol, command);
        }
        ui.add_space(12.0);
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.add_enabled_ui(tab.clip.is_some(), |ui| fields(ui, tab, edits_frame, controls));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (label, view) in [
                ("Bytes", BottomView::Bytes),
                ("Curves", BottomView::Curves),
                ("Keys", BottomView::Keys),
            ] {
                controls.tab(ui, label, Command::ShowBottom(view));
            }
        });
    });
}

/// Each can be dragged, or clicked and typed in.
fn fields(ui: &mut Ui, tab: &Tab, edits_frame: bool, controls: &mut Controls) {
    let (playback, extent) = (&tab.playback, tab.playback.extent());
    let last_frame = extent.frame_at(extent.end_secs);
    let mut field = |ui: &mut Ui,
                     name: &str,
                     width: f32,
                     mut value: f64,
                     shape: &dyn Fn(DragValue) -> DragValue,
                     command: &dyn Fn(f64) -> Play| {
        let response = ui
            .add_sized([width, 22.0], shape(DragValue::new(&mut value).update_while_editing(false)))
            .accessible_name(name)
            .on_hover_text(name);
        if response.changed() {
            controls.commands.push(command(value).into());
        }
        response
    };
    field(
        ui,
        "Speed",
        54.0,
        playback.speed(),
        &|value| value.speed(0.01).fixed_decimals(2).suffix("×"),
        &Play::SetSpeed,
    );
    ui.add_space(6.0);
    ui.weak("Frame");
    let width = 24.0 + 7.0 * last_frame.max(10.0).log10().ceil() as f32;
    let frame = field(
        ui,
        "Frame number",
        width,
        extent.frame_at(playback.shown_secs()),
        &|value| value.speed(0.2).fixed_decimals(0),
        &|frame| Play::Seek(frame.round() / extent.frames_per_sec),
    );
    ui.label(RichText::new(format!("/ {last_frame}")).font(MONO).color(Colors::of(ui).weak));
    ui.add_space(6.0);
    let width = 70.0 + 7.0 * extent.end_secs.max(1.0).log10().floor() as f32;
    let time = field(
        ui,
        "Time",
        width,
        playback.shown_secs(),
        &|value| value.speed(0.005).fixed_decimals(3).suffix(" s"),
        &Play::Seek,
    );
    if edits_frame {
        frame.request_focus();
        // egui selects the text only if the focus comes before the field is drawn.
        let mut editing = egui::text_edit::TextEditState::default();
        editing
            .cursor
            .set_char_range(Some(egui::text::CCursorRange::select_all_str(&u64::MAX.to_string())));
        editing.store(ui.ctx(), frame.id);
        ui.request_repaint();
    }
    // A number that keeps changing cannot be typed over.
    if playback.is_playing() && [frame, time].iter().any(egui::Response::has_focus) {
        controls.commands.push(Play::Toggle.into());
    }
}
