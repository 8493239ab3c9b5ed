//! Which part of the window has the keys, and how that is shown.

use eframe::egui::{self, Context, Id, Key, Modifiers, Rect, Sense, Stroke, StrokeKind, Ui};

use super::command::{Command, TabCommand};
use super::menus::command_of_key;
use super::theme::Colors;

/// A list in which the arrow keys move while it has the focus.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(super) enum List {
    Bones,
    Clips,
    Files,
}

impl List {
    const ALL: [Self; 3] = [Self::Bones, Self::Clips, Self::Files];

    fn id(self) -> Id {
        Id::unique(("focusable list", self))
    }

    /// Makes the list in `rect` a stop for the Tab key. A press in it takes the focus, and one
    /// anywhere else gives it up.
    pub fn offer_focus(self, ui: &Ui, rect: Rect) {
        let response = ui.interact(rect, self.id(), Sense::FOCUSABLE);
        let label = format!("{self:?} list");
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::List, true, &label));
        if ui.input(|input| input.pointer.any_pressed() || input.pointer.any_click()) {
            if ui.rect_contains_pointer(rect) {
                response.request_focus();
            } else {
                response.surrender_focus();
            }
        }
    }

    pub fn take_focus(self, ui: &Ui) {
        ui.memory_mut(|memory| memory.request_focus(self.id()));
    }

    /// `None` for a key that keeps its usual meaning.
    fn command_of(self, key: Key) -> Option<Command> {
        let direction = match (self, key) {
            (_, Key::ArrowDown) => 1,
            (_, Key::ArrowUp) => -1,
            (Self::Bones, Key::ArrowLeft) => return Some(TabCommand::Collapse.into()),
            (Self::Bones, Key::ArrowRight) => return Some(TabCommand::Expand.into()),
            _ => return None,
        };
        Some(match self {
            Self::Bones => TabCommand::NextBone(direction).into(),
            Self::Clips => TabCommand::NextClip(direction).into(),
            Self::Files => Command::NextFile(direction),
        })
    }
}

/// Who gets a key before the shortcuts do.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum KeyOwner {
    #[default]
    Nobody,
    List(List),
    /// A button or the like, reached with the Tab key.
    Control,
    /// A text field or an open menu, which leave only the keys that they have no use for.
    Editor,
}

impl KeyOwner {
    /// Ask at the end of a frame: by the next, Escape has already taken the focus away.
    pub fn of(context: &Context) -> Self {
        if context.text_edit_focused() || egui::Popup::is_any_open(context) {
            return Self::Editor;
        }
        let Some(focused) = context.memory(|memory| memory.focused()) else { return Self::Nobody };
        List::ALL.into_iter().find(|list| list.id() == focused).map_or(Self::Control, Self::List)
    }

    /// Takes the key presses that are commands out of the input.
    pub fn take_commands(self, context: &Context) -> Vec<Command> {
        let mut commands = Vec::new();
        context.input_mut(|input| {
            input.events.retain(|event| {
                let egui::Event::Key { key, pressed: true, modifiers, .. } = *event else {
                    return true;
                };
                let Some(command) = self.command_of(key, modifiers) else { return true };
                commands.push(command);
                false
            });
        });
        // egui has seen the keys already, and would also move the focus by an arrow.
        if !commands.is_empty() {
            context.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
        commands
    }

    fn command_of(self, key: Key, modifiers: Modifiers) -> Option<Command> {
        use Key::*;
        let is_for_controls =
            matches!(key, ArrowUp | ArrowDown | ArrowLeft | ArrowRight | Space | Escape);
        let is_never_typed = matches!(key, PageUp | PageDown | Tab) || (F1..=F12).contains(&key);
        match self {
            Self::List(list) if modifiers.is_none() => {
                list.command_of(key).or_else(|| command_of_key(key, modifiers))
            }
            Self::Control if modifiers.is_none() && is_for_controls => None,
            Self::Editor if !modifiers.command && !is_never_typed => None,
            _ => command_of_key(key, modifiers),
        }
    }
}

/// Draws a ring around whatever has the focus. Text fields draw their own.
pub(super) fn paint_focus(ui: &Ui) {
    let Some(focused) = focused_response(ui).filter(|_| !ui.text_edit_focused()) else { return };
    let accent = Colors::of(ui).accent;
    // Every click in a list shows its ring, so that one is the quieter.
    let stroke = match KeyOwner::of(ui) {
        KeyOwner::List(_) => Stroke::new(1.0, accent.gamma_multiply(0.6)),
        _ => Stroke::new(1.5, accent),
    };
    let painter = ui.layer_painter(focused.layer_id);
    painter.rect_stroke(focused.interact_rect, 4.0, stroke, StrokeKind::Outside);
}

/// Call it last inside a scroll area, so that the Tab key never leads out of sight.
pub(super) fn scroll_to_focus(ui: &Ui) {
    if let Some(focused) = focused_response(ui)
        && focused.gained_focus()
        && ui.min_rect().contains(focused.rect.center())
    {
        ui.scroll_to_rect(focused.rect.expand(8.0), None);
    }
}

fn focused_response(ui: &Ui) -> Option<egui::Response> {
    let focused = ui.memory(|memory| memory.focused())?;
    let response = ui.read_response(focused);
    // In the frame of a click, reading takes the focus from all but the very widget that was
    // clicked. In a list, that is a row.
    if !ui.memory(|memory| memory.has_focus(focused)) {
        ui.memory_mut(|memory| memory.request_focus(focused));
    }
    response
}
