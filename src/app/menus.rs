//! The one table of actions, from which the menus, the keys, the tooltips and the palette are made.

use std::sync::LazyLock;

use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};

use super::command::{Command, PlayCommand as Play, Question, Switch, TabCommand as Tab};
use super::settings::ThemeChoice;
use super::state::{BottomView, LoopMode, SideView};
use crate::render::{BoneStyle, MeshMode, StandardView};
use crate::rig::{Unit, UpAxis};

pub(super) struct Action {
    pub label: &'static str,
    pub command: Command,
    pub shortcut: Option<KeyboardShortcut>,
}

pub(super) enum Entry {
    Action(Action),
    Menu(&'static str, Vec<Entry>),
    Separator,
    RecentFiles,
}

fn plain(label: &'static str, command: impl Into<Command>) -> Entry {
    Entry::Action(Action { label, command: command.into(), shortcut: None })
}

fn with(modifiers: Modifiers, key: Key, label: &'static str, command: impl Into<Command>) -> Entry {
    Entry::Action(Action {
        label,
        command: command.into(),
        shortcut: Some(KeyboardShortcut::new(modifiers, key)),
    })
}

fn key(key: Key, label: &'static str, command: impl Into<Command>) -> Entry {
    with(Modifiers::NONE, key, label, command)
}

const CMD: Modifiers = Modifiers::COMMAND;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;

pub(super) static MENUS: LazyLock<[(&str, Vec<Entry>); 5]> = LazyLock::new(|| {
    [
        ("File", file()),
        ("View", view()),
        ("Bones", bones()),
        ("Playback", playback()),
        ("Help", vec![with(CMD, Key::K, "Find a command or key…", Command::Palette)]),
    ]
});

fn file() -> Vec<Entry> {
    let samples = super::samples::SAMPLES
        .iter()
        .enumerate()
        .map(|(at, sample)| plain(sample.name, Command::OpenSample(at)));
    vec![
        with(CMD, Key::O, "Open…", Command::Ask(Question::OpenFiles)),
        with(CMD | SHIFT, Key::O, "Open folder…", Command::Ask(Question::OpenFolder)),
        Entry::Menu("Open recent", vec![Entry::RecentFiles]),
        Entry::Menu("Open sample", samples.collect()),
        with(CMD, Key::R, "Reload", Command::Reload),
        Entry::Separator,
        with(CMD, Key::E, "Export…", Command::Export),
        key(Key::F12, "Save view as PNG…", Command::Ask(Question::SavePicture)),
        with(SHIFT, Key::F12, "Save clip as GIF…", Command::Ask(Question::SaveFilm)),
        Entry::Separator,
        key(Key::PageDown, "Next file in folder", Command::NextFile(1)),
        key(Key::PageUp, "Previous file in folder", Command::NextFile(-1)),
        with(Modifiers::CTRL, Key::Tab, "Next tab", Command::NextTab(1)),
        with(Modifiers::CTRL | SHIFT, Key::Tab, "Previous tab", Command::NextTab(-1)),
        Entry::Separator,
        with(CMD, Key::W, "Close tab", Command::CloseTab(None)),
        plain("Close other tabs", Command::CloseOtherTabs(None)),
        plain("Close folder", Command::CloseFolder),
        with(CMD, Key::Q, "Quit", Command::Quit),
    ]
}

pub(super) fn bone_styles() -> Vec<Entry> {
    let styles = [
        ("Octahedral", BoneStyle::Octahedral),
        ("Stick", BoneStyle::Stick),
        ("Line", BoneStyle::Line),
        ("Capsule body, without a mesh", BoneStyle::Capsule),
    ];
    styles.map(|(label, style)| plain(label, Command::SetBoneStyle(style))).into()
}

pub(super) fn mesh_modes() -> Vec<Entry> {
    let modes = [
        ("Textured", MeshMode::Textured),
        ("Clay", MeshMode::Clay),
        ("See-through", MeshMode::SeeThrough),
        ("Wireframe", MeshMode::Wireframe),
        ("Hidden", MeshMode::Hidden),
    ];
    let rest = [
        Entry::Separator,
        key(Key::M, "Next mesh mode", Command::NextMeshMode),
        key(Key::W, "Weights of the selection", Command::Toggle(Switch::Weights)),
    ];
    modes
        .map(|(label, mode)| plain(label, Command::SetMeshMode(mode)))
        .into_iter()
        .chain(rest)
        .collect()
}

fn view() -> Vec<Entry> {
    let views = vec![
        key(Key::Num1, "Front", Tab::SetView(StandardView::Front)),
        with(CMD, Key::Num1, "Back", Tab::SetView(StandardView::Back)),
        key(Key::Num3, "Side", Tab::SetView(StandardView::Side)),
        with(CMD, Key::Num3, "Other side", Tab::SetView(StandardView::OtherSide)),
        key(Key::Num7, "Top", Tab::SetView(StandardView::Top)),
        with(CMD, Key::Num7, "Bottom", Tab::SetView(StandardView::Bottom)),
        key(Key::Num9, "Three-quarter", Tab::SetView(StandardView::Perspective)),
    ];
    let panels = vec![
        key(Key::K, "Keys", Command::ShowBottom(BottomView::Keys)),
        key(Key::C, "Curves", Command::ShowBottom(BottomView::Curves)),
        key(Key::B, "Bytes", Command::ShowBottom(BottomView::Bytes)),
        Entry::Separator,
        key(Key::F2, "Inspector", Command::ShowSide(SideView::Inspector)),
        key(Key::F3, "Findings", Command::ShowSide(SideView::Findings)),
        key(Key::F4, "Compare", Command::ShowSide(SideView::Compare)),
        key(Key::F5, "Retarget", Command::ShowSide(SideView::Retarget)),
        Entry::Separator,
        key(Key::F10, "Side panel", Command::ToggleSidePanel),
        key(Key::F11, "Hide panels", Command::Toggle(Switch::HidePanels)),
    ];
    let themes = [
        ("Dark", ThemeChoice::Dark),
        ("Light", ThemeChoice::Light),
        ("As the system", ThemeChoice::System),
    ];
    vec![
        key(Key::F, "Frame the selection or all", Tab::Frame),
        Entry::Menu("Look from", views),
        key(Key::Num5, "Orthographic", Tab::ToggleOrthographic),
        with(SHIFT, Key::F, "Camera follows", Tab::ToggleFollow),
        Entry::Menu("Up axis", up_axes()),
        Entry::Menu("Unit", units()),
        Entry::Separator,
        Entry::Menu("Bone style", bone_styles()),
        Entry::Menu("Mesh", mesh_modes()),
        key(Key::N, "Names", Command::Toggle(Switch::Names)),
        key(Key::A, "Joint axes", Command::Toggle(Switch::JointAxes)),
        key(Key::T, "Trails of the selection", Command::Toggle(Switch::Trails)),
        with(SHIFT, Key::T, "Whole path", Command::Toggle(Switch::WholePath)),
        with(SHIFT, Key::K, "Foot contacts", Command::Toggle(Switch::Contacts)),
        key(Key::G, "Ghost poses", Command::Toggle(Switch::Ghosts)),
        with(SHIFT, Key::R, "Rest pose overlay", Command::Toggle(Switch::RestPose)),
        key(Key::O, "Stored pose overlay (ToOrigin)", Command::Toggle(Switch::StoredPose)),
        with(SHIFT, Key::G, "Grid", Command::Toggle(Switch::Grid)),
        with(SHIFT, Key::S, "Ground shadow", Command::Toggle(Switch::Shadow)),
        Entry::Separator,
        Entry::Menu("Panels", panels),
        Entry::Menu(
            "Theme",
            themes.map(|(label, theme)| plain(label, Command::SetTheme(theme))).into(),
        ),
    ]
}

pub(super) fn up_axes() -> Vec<Entry> {
    let labels = ["X is up", "Y is up", "Z is up", "-X is up", "-Y is up", "-Z is up"];
    labels.into_iter().zip(UpAxis::ALL).map(|(label, up)| plain(label, Tab::SetUp(up))).collect()
}

pub(super) fn units() -> Vec<Entry> {
    let labels = ["Metres", "Centimetres", "Millimetres", "Inches"];
    let named = labels
        .into_iter()
        .zip(Unit::ALL)
        .map(|(label, unit)| plain(label, Tab::SetUnit(Some(unit.metres))));
    named.chain([plain("As the file says", Tab::SetUnit(None))]).collect()
}

fn retargeting() -> Vec<Entry> {
    vec![
        with(CMD, Key::M, "Open a motion on this figure…", Command::Ask(Question::OpenMotion)),
        plain("Open the motion by itself", Command::ReturnMotion),
        with(SHIFT, Key::P, "Pin this figure", Command::TogglePin),
        with(SHIFT, Key::O, "Show the source beside it", Command::Toggle(Switch::Source)),
        Entry::Separator,
        plain("Load a bone map…", Command::Ask(Question::OpenBoneMap)),
        plain("Save the bone map…", Command::Ask(Question::SaveBoneMap)),
    ]
}

pub(super) fn subtree_actions() -> Vec<Entry> {
    vec![
        key(Key::H, "Hide subtree", Tab::HideSubtree),
        key(Key::I, "Isolate subtree", Tab::IsolateSubtree),
        with(SHIFT, Key::H, "Show all bones", Tab::ShowAllBones),
        Entry::Separator,
        with(SHIFT, Key::C, "Copy bone name", Tab::CopyName),
    ]
}

fn bones() -> Vec<Entry> {
    let moves = [
        with(CMD, Key::F, "Search", Command::Search),
        with(ALT, Key::ArrowDown, "Next bone", Tab::NextBone(1)),
        with(ALT, Key::ArrowUp, "Previous bone", Tab::NextBone(-1)),
        with(ALT, Key::ArrowLeft, "Collapse, or go to parent", Tab::Collapse),
        with(ALT, Key::ArrowRight, "Expand, or go to child", Tab::Expand),
        key(Key::Escape, "Select nothing", Tab::Select(None)),
        Entry::Separator,
    ];
    moves.into_iter().chain(subtree_actions()).collect()
}

fn playback() -> Vec<Entry> {
    let loops = vec![
        with(ALT, Key::L, "Play once", Play::SetLoop(LoopMode::Once)),
        key(Key::L, "Loop", Play::SetLoop(LoopMode::Loop)),
        with(SHIFT, Key::L, "Ping-pong", Play::SetLoop(LoopMode::PingPong)),
        Entry::Separator,
        key(Key::OpenBracket, "Start the range here", Play::RangeFromHere),
        key(Key::CloseBracket, "End the range here", Play::RangeToHere),
        key(Key::Backslash, "Clear the range", Play::SetRange(None)),
    ];
    let speeds = vec![
        key(Key::Period, "Faster", Play::Faster(1)),
        key(Key::Comma, "Slower", Play::Faster(-1)),
        key(Key::Num0, "Normal speed", Play::SetSpeed(1.0)),
    ];
    vec![
        key(Key::Space, "Play or pause", Play::Toggle),
        key(Key::R, "Reverse", Play::ToggleReverse),
        Entry::Menu("Repeat", loops),
        Entry::Menu("Speed", speeds),
        Entry::Menu("Retarget", retargeting()),
        Entry::Separator,
        key(Key::ArrowRight, "Next frame", Play::Step(1)),
        key(Key::ArrowLeft, "Previous frame", Play::Step(-1)),
        key(Key::ArrowUp, "Next key", Play::NextKey(1)),
        key(Key::ArrowDown, "Previous key", Play::NextKey(-1)),
        key(Key::Home, "To the start", Play::ToStart),
        key(Key::End, "To the end", Play::ToEnd),
        with(CMD, Key::G, "Go to frame", Tab::EditFrame),
        with(SHIFT, Key::ArrowDown, "Next clip", Tab::NextClip(1)),
        with(SHIFT, Key::ArrowUp, "Previous clip", Tab::NextClip(-1)),
        Entry::Separator,
        key(Key::S, "Snap to frames", Play::ToggleSnap),
        key(Key::D, "Stepped playback", Play::ToggleStepped),
        key(Key::P, "Play in place", Command::Toggle(Switch::InPlace)),
        key(Key::Z, "Fit the timeline", Tab::FitTimeline),
    ]
}

/// Every action among `entries`, with the name of the submenu that it is in.
pub(super) fn actions(entries: &[Entry]) -> Vec<(Option<&'static str>, &Action)> {
    entries
        .iter()
        .flat_map(|entry| match entry {
            Entry::Action(action) => vec![(None, action)],
            Entry::Menu(name, inner) => {
                actions(inner).into_iter().map(|(_, action)| (Some(*name), action)).collect()
            }
            _ => Vec::new(),
        })
        .collect()
}

static ALL: LazyLock<Vec<&Action>> = LazyLock::new(|| {
    MENUS.iter().flat_map(|(_, entries)| actions(entries)).map(|(_, action)| action).collect()
});

pub(super) fn action_of(command: &Command) -> Option<&'static Action> {
    ALL.iter().find(|action| action.command == *command).copied()
}

pub(super) fn shortcut_text(context: &egui::Context, action: &Action) -> String {
    let names = egui::ModifierNames::NAMES;
    let text = action
        .shortcut
        .map(|shortcut| shortcut.format(&names, context.os().is_mac()))
        .unwrap_or_default();
    let symbols = [
        ("OpenBracket", "["),
        ("CloseBracket", "]"),
        ("Backslash", "\\"),
        ("Period", "."),
        ("Comma", ","),
        ("Page", "Page "),
    ];
    symbols.into_iter().fold(text, |text, (name, symbol)| text.replace(name, symbol))
}

/// The command of a key, as a menu shows it or as its second key.
pub(super) fn command_of_key(key: Key, modifiers: Modifiers) -> Option<Command> {
    let is_pressed = |shortcut: KeyboardShortcut| {
        shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
    };
    if let Some(action) = ALL.iter().find(|action| action.shortcut.is_some_and(is_pressed)) {
        return Some(action.command.clone());
    }
    match key {
        Key::F1 if modifiers.is_none() => Some(Command::Palette),
        Key::PageDown if modifiers.matches_exact(Modifiers::CTRL) => Some(Command::NextTab(1)),
        Key::PageUp if modifiers.matches_exact(Modifiers::CTRL) => Some(Command::NextTab(-1)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_actions_share_a_key_or_a_command() {
        for (at, action) in super::ALL.iter().enumerate() {
            for earlier in &super::ALL[..at] {
                assert!(
                    action.shortcut.is_none() || action.shortcut != earlier.shortcut,
                    "{} and {}",
                    action.label,
                    earlier.label
                );
                assert_ne!(action.command, earlier.command);
            }
        }
    }
}
