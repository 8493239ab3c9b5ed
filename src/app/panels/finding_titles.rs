//! The plain words that head a finding.

use crate::rig::Code;

pub(super) fn title_of(code: Code) -> String {
    let title = match code {
        Code::NameEmpty => "A bone has no name",
        Code::NameRepeated => "A name is used twice",
        Code::IdOutOfSequence => "Bone ids are out of order",
        Code::ChildBeforeParent => "A bone comes before its parent",
        Code::ParentMissing => "A parent is missing",
        Code::MatrixNotAffine => "A matrix has an odd last row",
        Code::BoneCount => "The bone count is wrong",
        Code::ChildList => "Children and parents disagree",
        Code::TrailingBytes => "Extra bytes at the end",
        Code::KeyWithoutChannel => "A key moves nothing",
        Code::TrackWithoutBone => "A track has no bone",
        Code::TrackRepeated => "Two tracks drive one channel",
        Code::KeysPastDuration => "Keys run past the clip's end",
        Code::KeysOutOfOrder => "Keys are out of order",
        Code::KeysAtSameTime => "Two keys share a time",
        Code::NotFinite => "A number is NaN or infinite",
        Code::QuaternionLength => "A rotation is not of unit length",
        Code::FrameCount => "The frame count is wrong",
        Code::FrameTime => "The frame rate is unusable",
        Code::RowCutOff => "A row is incomplete",
        Code::NumbersJoined => "Two numbers run together",
        Code::BodyCollapsed => "The body collapses",
        Code::CompanionMissing => "A linked file cannot be used",
        Code::ChannelSkipped => "A channel is left out",
        Code::ValueIgnored => "A value is ignored",
        Code::LooseSyntax => "The syntax is not standard",
        Code::UnknownValue => "A value has no known meaning",
        Code::NotShown => "Part of the file is not shown",
        Code::MeshSkipped => "A mesh is left out",
        Code::TextureSkipped => "A texture is left out",
        Code::ExtensionIgnored => "An extension is not read",
        Code::WeightSum => "Weights do not add up to 1",
        Code::IndexOutOfRange => "An index points at nothing",
        Code::ScaleZero => "A scale is zero",
        Code::FootSlide => "A foot slides",
        Code::Pop => "A bone jumps for one frame",
        Code::LoopOpen => "The loop does not close",
        Code::RetargetUnsure => "The two rigs match poorly",
        Code::BoneMap => "A bone map entry is ignored",
        Code::Retargeted => "The clip is retargeted",
        Code::ScaleNegative => "A scale is negative",
        Code::Shear => "A bone is sheared",
        Code::StoredWorld => "The stored world pose differs",
        Code::StoredInverse => "The stored inverse pose differs",
        Code::SkeletonChosen => "A nearby skeleton is used",
        Code::ChannelIgnored => "A channel is not played",
        Code::InfluencesDropped => "Too many bones move a vertex",
        Code::LegacyEncoding => "Names are not Unicode",
        // The other codes, such as `cut-short`, are plain words already.
        _ => return capitalised(&code.as_str().replace('-', " ")),
    };
    title.to_owned()
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
