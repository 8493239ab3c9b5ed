//! Everything that a key, a menu or a button can ask for.

use super::settings::ThemeChoice;
use crate::formats::export::Writer;
use crate::motion::compare::Matching;
use crate::open::Choices;
use crate::open::export::PictureFormat;
use crate::render::{BoneStyle, MeshMode, StandardView};
use crate::rig::{Finding, UpAxis};
use crate::store::Location;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Command {
    Ask(Question),
    Open(Vec<Location>),
    /// Opens files as one document, whatever is open already.
    OpenAsOne(Vec<Location>),
    OpenSample(usize),
    /// Reads a clip file into the active document.
    AddClip(Location),
    /// Plays a clip of one tab on the figure of another.
    Lend {
        from: TabId,
        clip: usize,
        to: TabId,
    },
    /// Takes the shown motion off the active figure, and opens it by itself.
    ReturnMotion,
    CancelWork,
    /// Tries the file that failed again, with this passphrase for its archive.
    GivePassphrase(String),
    Reload,
    /// Reads the active document again, in another way.
    Choose(Box<Choices>),
    /// `None` is the tab in front, here and below.
    CloseTab(Option<TabId>),
    CloseOtherTabs(Option<TabId>),
    ShowTab(TabId),
    /// Forwards or backwards, here and below.
    NextTab(isize),
    NextFile(isize),
    ShowFile(usize),
    CloseFolder,
    /// While a figure is pinned, the files of the folder play on it.
    TogglePin,
    Quit,
    SetTheme(ThemeChoice),
    SetBoneStyle(BoneStyle),
    SetMeshMode(MeshMode),
    NextMeshMode,
    Toggle(Switch),
    ShowBottom(BottomView),
    ShowSide(SideView),
    ToggleSidePanel,
    CompareWith(Option<TabId>),
    SetCompareOptions(CompareOptions),
    ShowFinding(Box<Finding>),
    Search,
    /// Opens or closes the searchable list of commands.
    Palette,
    Tab(TabCommand),
    Play(PlayCommand),
}

/// What a file dialog is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Question {
    OpenFiles,
    OpenFolder,
    /// For the active figure, even if the file has a mesh of its own.
    OpenMotion,
    OpenBoneMap,
    SaveBoneMap,
    Export(Writer),
    SavePicture,
    SaveFilm,
}

impl Question {
    /// What a saved file's name usually ends in; `None` if nothing is saved.
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::OpenFiles | Self::OpenFolder | Self::OpenMotion | Self::OpenBoneMap => None,
            Self::SaveBoneMap => Some("json"),
            Self::Export(writer) => Some(writer.extension),
            Self::SavePicture => Some(PictureFormat::Png.extension()),
            Self::SaveFilm => Some(PictureFormat::Gif.extension()),
        }
    }
}

/// Tells tabs apart for as long as the window is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TabId(pub u64);

/// How a tab is compared with another.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct CompareOptions {
    /// The other's clip, if the user has chosen one.
    pub other_clip: Option<usize>,
    pub matching: Matching,
    pub is_side_by_side: bool,
}

/// What playback does at the end of a clip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LoopMode {
    Once,
    Loop,
    PingPong,
}

/// What the bottom panel shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum BottomView {
    #[default]
    Keys,
    Curves,
    Bytes,
}

/// What the right panel shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum SideView {
    #[default]
    Inspector,
    Findings,
    Compare,
    Retarget,
}

/// An option that is the same for every document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Switch {
    Names,
    JointAxes,
    Grid,
    Shadow,
    Trails,
    Ghosts,
    /// Footprints on the floor, and bands on the timeline.
    Contacts,
    WholePath,
    RestPose,
    StoredPose,
    Weights,
    InPlace,
    HidePanels,
    RawExport,
    /// The rig that a retargeted clip was made for stands beside the character.
    Source,
}

/// For the active document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TabCommand {
    /// `None` is the rest pose.
    ShowClip(Option<usize>),
    NextClip(isize),
    Select(Option<usize>),
    /// Adds a bone to the selection, or takes it out.
    SelectAlso(usize),
    /// Selects a bone and goes to one of its keys.
    ShowKey {
        bone: usize,
        clip: Option<usize>,
        time_secs: Option<f32>,
    },
    NextBone(isize),
    /// Collapses the selected bone, or goes to its parent.
    Collapse,
    /// Expands the selected bone, or goes to its first child.
    Expand,
    Frame,
    SetView(StandardView),
    ToggleOrthographic,
    ToggleFollow,
    SetUp(UpAxis),
    /// In metres; `None` goes back to what the file says.
    SetUnit(Option<f32>),
    HideSubtree,
    IsolateSubtree,
    ShowAllBones,
    FitTimeline,
    CopyName,
    EditFrame,
}

/// For the active document's clip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PlayCommand {
    Toggle,
    ToggleReverse,
    Step(isize),
    NextKey(isize),
    ToStart,
    ToEnd,
    Seek(f64),
    SetLoop(LoopMode),
    SetSpeed(f64),
    /// To the next of the usual speeds.
    Faster(isize),
    SetRange(Option<[f64; 2]>),
    RangeFromHere,
    RangeToHere,
    ToggleSnap,
    ToggleStepped,
}

impl From<TabCommand> for Command {
    fn from(command: TabCommand) -> Self {
        Self::Tab(command)
    }
}

impl From<PlayCommand> for Command {
    fn from(command: PlayCommand) -> Self {
        Self::Play(command)
    }
}
