//! The bone tree.

use eframe::egui::{self, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use lucide_icons::Icon;

use crate::app::command::{Command, TabCommand};
use crate::app::keyboard::List;
use crate::app::menus::subtree_actions;
use crate::app::state::{State, Tab};
use crate::app::theme::{BODY, Colors, ROW_HEIGHT, from_scene};
use crate::app::widgets::{
    Controls, Rows, entries_ui, hint, paint_icon, paint_name, row, search_field,
};
use crate::rig::printable;

#[derive(Default)]
pub(super) struct TreeView {
    rows: Rows,
    /// The least depth among the rows last shown, and the greatest.
    depths: (usize, usize),
}

/// How a bone is named in lists: without the prefix that most bones share, and never empty.
pub(super) fn bone_label(tab: &Tab, bone: usize) -> &str {
    let name = tab.rig.short_name(bone);
    if name.is_empty() { "(no name)" } else { name }
}

/// A plain click selects; with Shift or Ctrl it adds or removes.
pub(super) fn selection_by_click(ui: &Ui, bone: usize) -> Command {
    if ui.input(|input| input.modifiers.shift || input.modifiers.command) {
        TabCommand::SelectAlso(bone)
    } else {
        TabCommand::Select(Some(bone))
    }
    .into()
}

impl TreeView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &mut State,
        wants_search: bool,
        commands: &mut Vec<Command>,
    ) {
        let Some(tab) = state.active_mut() else { return };
        self.search_ui(ui, tab, wants_search, commands);
        if !tab.rig.name_prefix.is_empty() {
            let text = format!("Without the prefix “{}”", printable(&tab.rig.name_prefix));
            ui.add(egui::Label::new(egui::RichText::new(text).small().weak()).truncate());
        }
        let rect = ui.available_rect_before_wrap();
        List::Bones.offer_focus(ui, rect);

        let Some(tab) = state.active() else { return };
        if tab.tree.rows.is_empty() {
            hint(ui, rect, "No bone has that name");
        }
        self.rows.follow(tab.active_bone(), |bone| tab.tree.row_of(bone));
        // Deep trees are indented less, and the part that all visible rows share is left out.
        let (least, most) = self.depths;
        let room = (rect.width() - 145.0).max(20.0);
        let shared = if most as f32 * 4.0 > room { least } else { 0 };
        let step = (room / (most - shared).max(1) as f32).clamp(1.0, 8.0).floor();
        let (mut depths, mut toggled) = ((usize::MAX, 0), None);
        let mut controls = Controls { state, commands };
        self.rows.show(ui, "bones", rect, (tab.tree.rows.len(), ROW_HEIGHT), |ui, index, rect| {
            let bone = tab.tree.rows[index];
            let depth = if tab.tree.is_searching() { 0 } else { tab.skeleton().depth(bone) };
            depths = (depths.0.min(depth), depths.1.max(depth));
            let indent = (depth.saturating_sub(shared) as f32 * step).min(room);
            if bone_row(ui, rect, indent, tab, bone, &mut controls) {
                toggled = Some(bone);
            }
        });
        let depths = (depths.0.min(depths.1), depths.1);
        if std::mem::replace(&mut self.depths, depths) != depths || toggled.is_some() {
            ui.request_repaint();
        }
        if let Some((tab, bone)) = state.active_mut().zip(toggled) {
            tab.tree.toggle(&tab.rig.document.skeleton, bone);
        }
    }

    /// Enter or Down in the search field selects the first match.
    fn search_ui(
        &mut self,
        ui: &mut Ui,
        tab: &mut Tab,
        takes_focus: bool,
        commands: &mut Vec<Command>,
    ) {
        let field = search_field(ui, &mut tab.tree.search, "Search bones", takes_focus);
        if field.changed() {
            tab.tree.refresh(&tab.rig.document.skeleton);
            self.rows.reveal(tab.active_bone().and_then(|bone| tab.tree.row_of(bone)).unwrap_or(0));
        }

        let is_pressed = |key| ui.input(|input| input.key_pressed(key));
        let is_accepted = is_pressed(egui::Key::Enter) || is_pressed(egui::Key::ArrowDown);
        if is_accepted && (field.has_focus() || field.lost_focus()) {
            List::Bones.take_focus(ui);
            if let Some(&bone) = tab.tree.rows.first() {
                commands.push(TabCommand::Select(Some(bone)).into());
            }
        }
    }
}

/// True if its arrow was clicked.
fn bone_row(
    ui: &Ui,
    rect: Rect,
    indent: f32,
    tab: &Tab,
    bone: usize,
    controls: &mut Controls,
) -> bool {
    let (colors, name) = (Colors::of(ui), bone_label(tab, bone));
    let is_selected = tab.selection.contains(&bone);
    let response = row(ui, rect, bone, name, is_selected);
    let spot = |x: f32| pos2(x, rect.center().y);
    let left = rect.left() + indent;
    let mut is_toggled = false;
    if !tab.skeleton().is_leaf(bone) && !tab.tree.is_searching() {
        let (symbol, verb) = if tab.tree.is_collapsed(bone) {
            (Icon::ChevronRight, "Expand")
        } else {
            (Icon::ChevronDown, "Collapse")
        };
        let arrow = ui.interact(
            Rect::from_center_size(spot(left + 8.0), vec2(16.0, ROW_HEIGHT)),
            response.id.with("arrow"),
            Sense::CLICK,
        );
        arrow.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{verb} {name}")));
        paint_icon(
            ui.painter(),
            arrow.rect.center(),
            symbol,
            12.0,
            if arrow.hovered() { colors.text } else { colors.weak },
        );
        is_toggled = arrow.clicked();
    }
    let is_hidden = tab.hidden.get(bone) == Some(&true);
    let tint = from_scene(colors.scene.of_side(tab.stage.bones[bone].side));
    ui.painter().circle_filled(
        spot(left + 20.0),
        2.75,
        tint.gamma_multiply(if is_hidden { 0.3 } else { 0.9 }),
    );
    let mut right = rect.right() - 8.0;
    for (symbol, color) in tab.rig.marks[bone]
        .map(|severity| colors.severity(severity))
        .into_iter()
        .chain(is_hidden.then_some((Icon::EyeOff, colors.weak)))
    {
        paint_icon(ui.painter(), spot(right - 8.0), symbol, 12.0, color);
        right -= 17.0;
    }
    let (_, is_cut) = paint_name(
        ui.painter(),
        rect.with_min_x(left + 28.0).with_max_x(right),
        name,
        BODY,
        if is_hidden { colors.weak } else { colors.text },
    );

    if response.double_clicked() {
        controls.commands.extend([TabCommand::Select(Some(bone)).into(), TabCommand::Frame.into()]);
    } else if response.clicked() || (response.secondary_clicked() && !is_selected) {
        controls.commands.push(selection_by_click(ui, bone));
    }
    response.context_menu(|ui| entries_ui(ui, &subtree_actions(), controls));
    let full_name = &tab.skeleton().bones[bone].name;
    if is_cut || full_name.len() > name.len() {
        response.on_hover_text(&full_name[..full_name.floor_char_boundary(400)]);
    }
    is_toggled
}
