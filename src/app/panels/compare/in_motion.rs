//! The table of how far each bone strays from its twin, with the worst first.

use eframe::egui::{Align2, Color32, FontId, Rect, Ui, pos2, vec2};

use crate::app::command::{BottomView, Command, TabCommand};
use crate::app::panels::bone_tree::bone_label;
use crate::app::state::{MotionComparison, Tab};
use crate::app::theme::{BODY, Colors, MONO, ROW_HEIGHT, SMALL, from_scene};
use crate::app::widgets::{Controls, Rows, paint_text, row};
use crate::inspect::{length_in_words, rounded};
use crate::motion::compare::{BoneError, MatchedTakes};
use crate::rig::{counted, printable};

/// How far from the right end of a row each column of numbers ends, in points.
const COLUMN_ENDS: [f32; 3] = [136.0, 76.0, 12.0];
/// What the numbers take together.
const NUMBERS_WIDTH: f32 = 186.0;

pub(super) fn show(
    ui: &mut Ui,
    tab: &Tab,
    motion: &MotionComparison,
    rows: &mut Rows,
    controls: &mut Controls,
) {
    let colors = Colors::of(ui);
    if let Some(why) = motion.refusal() {
        ui.colored_label(colors.warning, format!("The clips cannot be compared: {why}."));
        return;
    }
    let Some(takes) = motion.takes.as_ref().map(|takes| takes.matched()) else {
        ui.weak("Pairing the bones…");
        return;
    };
    let Some(shared_secs) = takes.shared_secs() else {
        ui.colored_label(colors.warning, "With this offset the clips share no time.");
        return;
    };
    summary(ui, takes, shared_secs);
    match motion.errors() {
        None => _ = ui.weak("Comparing…"),
        Some([]) => _ = ui.label("Every paired bone moves the same in both."),
        Some(errors) => table(ui, tab, takes, errors, rows, controls),
    }
}

fn summary(ui: &mut Ui, takes: MatchedTakes, [from_secs, to_secs]: [f32; 2]) {
    let (pairing, warning) = (takes.pairing, Colors::of(ui).warning);
    ui.weak(format!(
        "{} paired {}, {from_secs:.2} to {to_secs:.2} s",
        counted(pairing.pair_count(), "bone"),
        pairing.basis_in_words()
    ));
    if takes.differ_in_length() {
        let [own_secs, other_secs] =
            [takes.first, takes.second].map(|take| take.clip.length_secs());
        ui.weak(format!("This clip lasts {own_secs:.2} s, and the other {other_secs:.2} s"));
    }
    if let Some(size) = takes.unmatched_size() {
        ui.weak(format!("The other figure is {} times as large", rounded(size)));
    }
    if let Some(doubt) = &pairing.doubt {
        ui.colored_label(warning, format!("The turns may mislead: {doubt}."));
    }
}

fn table(
    ui: &mut Ui,
    tab: &Tab,
    takes: MatchedTakes,
    errors: &[BoneError],
    rows: &mut Rows,
    controls: &mut Controls,
) {
    let (colors, room) = (Colors::of(ui), ui.available_rect_before_wrap());
    let (heading, body) = room.split_top_bottom_at_y(room.top() + ROW_HEIGHT);
    paint_cells(ui, heading, "Bone", ["Turn", "Distance", "Time"], (SMALL, SMALL), colors.weak);

    let most_degrees = errors[0].degrees.amount.max(1.0);
    rows.show(ui, "errors", body, (errors.len(), ROW_HEIGHT), |ui, index, rect| {
        let (error, name) = (&errors[index], bone_label(tab, errors[index].bone));
        let is_selected = tab.active_bone() == Some(error.bone);
        let response = row(ui, rect, index, &format!("{name} differs"), is_selected);
        let bar_length = (rect.width() - NUMBERS_WIDTH) * error.degrees.amount / most_degrees;
        let bar = Rect::from_min_size(rect.left_bottom() + vec2(6.0, -3.0), vec2(bar_length, 2.0));
        ui.painter().rect_filled(bar, 1.0, from_scene(colors.scene.other));

        let cells = cells(error);
        let color = if cells[0] == NO_DIFFERENCE { colors.weak } else { colors.text };
        paint_cells(ui, rect, name, cells.each_ref().map(String::as_str), (BODY, MONO), color);
        if response.on_hover_ui(|ui| tooltip(ui, tab, takes, error)).clicked() {
            let time_secs = Some(error.time_secs());
            controls
                .commands
                .push(TabCommand::ShowKey { bone: error.bone, clip: None, time_secs }.into());
            controls.commands.push(Command::ShowBottom(BottomView::Curves));
        }
    });
}

const NO_DIFFERENCE: &str = "–";

fn cells(error: &BoneError) -> [String; 3] {
    let turn = match (error.degrees.amount, error.scale.amount) {
        (0.0, 0.0) => NO_DIFFERENCE.to_owned(),
        (0.0, _) => "scale".to_owned(),
        (degrees, _) => format!("{degrees:.1}°"),
    };
    let distance = match error.distance.amount {
        0.0 => NO_DIFFERENCE.to_owned(),
        length @ ..1.0 => format!("{length:.3}"),
        length @ ..1000.0 => format!("{length:.2}"),
        length => format!("{length:.1e}"),
    };
    [turn, distance, format!("{:.2} s", error.time_secs())]
}

fn paint_cells(
    ui: &Ui,
    rect: Rect,
    name: &str,
    numbers: [&str; 3],
    (name_font, number_font): (FontId, FontId),
    color: Color32,
) {
    let name_rect = rect.with_min_x(rect.left() + 6.0).with_max_x(rect.right() - NUMBERS_WIDTH);
    paint_text(ui.painter(), name_rect, name, name_font, color);
    for (text, end) in numbers.into_iter().zip(COLUMN_ENDS) {
        let spot = pos2(rect.right() - end, rect.center().y);
        ui.painter().text(spot, Align2::RIGHT_CENTER, text, number_font.clone(), color);
    }
}

fn tooltip(ui: &mut Ui, tab: &Tab, takes: MatchedTakes, error: &BoneError) {
    let name = &tab.skeleton().bones[error.bone].name;
    let twin =
        takes.pairing.twin(error.bone).map(|twin| &takes.second.rig.skeleton.bones[twin].name);
    let title = match twin.filter(|&twin| twin != name) {
        Some(twin) => format!("{name} and {twin}"),
        None => name.clone(),
    };
    ui.strong(printable(&title[..title.floor_char_boundary(200)]));

    let BoneError { degrees, distance, scale, .. } = *error;
    for (peak, what) in [
        (degrees, format!("Turned {}° apart", rounded(degrees.amount))),
        (scale, format!("Scaled {}% apart", rounded(100.0 * scale.amount))),
        (distance, format!("{} apart in the world", length_in_words(distance.amount, tab.space))),
    ] {
        if peak.amount > 0.0 {
            ui.label(format!("{what} at {:.3} s", peak.time_secs));
        }
    }
}
