//! The stable codes of findings. `docs/findings.md` explains each.

/// How much a [`Finding`](super::Finding) matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing, and normal in real files.
    Note,
    /// Repaired or skipped; the result may differ from what was meant.
    Warning,
    /// The file could not be opened.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $text:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Code { $($variant,)* }

        impl Code {
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            pub fn usual_severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    CannotRead "cannot-read" Error,
    PassphraseNeeded "passphrase-needed" Error,
    UnknownFormat "unknown-format" Error,
    Unsupported "unsupported" Error,
    CutShort "cut-short" Error,
    Malformed "malformed" Error,
    OverLimit "over-limit" Error,
    ParentCycle "parent-cycle" Error,
    NothingToShow "nothing-to-show" Error,
    NoSkeleton "no-skeleton" Error,
    SeveralSkeletons "several-skeletons" Error,
    DoesNotFit "does-not-fit" Error,
    NameEmpty "name-empty" Warning,
    NameRepeated "name-repeated" Warning,
    IdOutOfSequence "id-out-of-sequence" Warning,
    ChildBeforeParent "child-before-parent" Warning,
    ParentMissing "parent-missing" Warning,
    ParentDiffers "parent-differs" Warning,
    MatrixNotAffine "matrix-not-affine" Warning,
    BoneCount "bone-count" Warning,
    ChildList "child-list" Warning,
    TrailingBytes "trailing-bytes" Warning,
    KeyWithoutChannel "key-without-channel" Warning,
    TrackWithoutBone "track-without-bone" Warning,
    TrackRepeated "track-repeated" Warning,
    KeysPastDuration "keys-past-duration" Warning,
    KeysOutOfOrder "keys-out-of-order" Warning,
    KeysAtSameTime "keys-at-same-time" Warning,
    NotFinite "not-finite" Warning,
    QuaternionLength "quaternion-length" Warning,
    FrameCount "frame-count" Warning,
    FrameTime "frame-time" Warning,
    RowCutOff "row-cut-off" Warning,
    NumbersJoined "numbers-joined" Warning,
    BodyCollapsed "body-collapsed" Warning,
    CompanionMissing "companion-missing" Warning,
    ChannelSkipped "channel-skipped" Warning,
    ValueIgnored "value-ignored" Warning,
    LooseSyntax "loose-syntax" Note,
    UnknownValue "unknown-value" Note,
    NotShown "not-shown" Note,
    MeshSkipped "mesh-skipped" Warning,
    TextureSkipped "texture-skipped" Warning,
    ExtensionIgnored "extension-ignored" Warning,
    WeightSum "weight-sum" Warning,
    IndexOutOfRange "index-out-of-range" Warning,
    ScaleZero "scale-zero" Warning,
    Pop "one-frame-pop" Warning,
    LoopOpen "loop-open" Warning,
    RetargetUnsure "retarget-unsure" Warning,
    BoneMap "bone-map" Warning,
    Retargeted "retargeted" Note,
    FootSlide "foot-slide" Note,
    ScaleNegative "scale-negative" Note,
    Shear "shear" Note,
    StoredWorld "stored-world-differs" Note,
    StoredInverse "stored-inverse-differs" Note,
    SkeletonChosen "skeleton-chosen" Note,
    ChannelIgnored "channel-ignored" Note,
    InfluencesDropped "influences-dropped" Note,
    LegacyEncoding "legacy-encoding" Note,
}
