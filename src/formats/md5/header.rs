//! The version, command line and counts with which both kinds of file start.

use super::syntax::{self, eat, expect, integer, number};
use crate::formats::io::Tokens;
use crate::formats::{FieldKind, Reading};
use crate::rig::{Code, Fallible, Finding, Property, Span};

/// A number of records that the file announces.
#[derive(Clone, Copy)]
pub(super) struct Count {
    keyword: &'static str,
    pub stated: usize,
    span: Span,
}

impl Count {
    /// Reads `keyword` and its number, if they come next.
    pub fn eat(tokens: &mut Tokens, keyword: &'static str) -> Fallible<Option<Self>> {
        if !eat(tokens, keyword) {
            return Ok(None);
        }
        Ok(Some(Self { keyword, stated: integer(tokens, keyword)?, span: tokens.last() }))
    }

    /// Reports it under `code` if the file has another number of records.
    pub fn check(count: Option<Self>, found: usize, code: Code, reading: &Reading) {
        if let Some(Self { keyword, stated, span }) = count
            && stated != found
        {
            let message = format!("{keyword} is {stated}, but the file has {found}");
            reading.report(Finding::new(code, message).at(span));
        }
    }
}

#[derive(Default)]
pub(super) struct Header {
    pub joints: Option<Count>,
    pub meshes: Option<Count>,
    pub frames: Option<Count>,
    /// How many numbers each frame has.
    pub components: Option<Count>,
    pub frames_per_sec: Option<f64>,
    pub frame_rate_span: Option<Span>,
    pub properties: Vec<Property>,
}

impl Header {
    pub fn read(tokens: &mut Tokens) -> Fallible<Self> {
        read_version(tokens)?;
        let mut header = Self::default();
        loop {
            if eat(tokens, "commandline") {
                header.properties.extend(read_command_line(tokens)?);
            } else if eat(tokens, "frameRate") {
                header.frames_per_sec = Some(number(tokens, "frameRate")?);
                header.frame_rate_span = Some(tokens.last());
            } else if let Some(count) = Count::eat(tokens, "numJoints")? {
                header.joints = Some(count);
            } else if let Some(count) = Count::eat(tokens, "numMeshes")? {
                header.meshes = Some(count);
            } else if let Some(count) = Count::eat(tokens, "numFrames")? {
                header.frames = Some(count);
            } else if let Some(count) = Count::eat(tokens, "numAnimatedComponents")? {
                header.components = Some(count);
            } else {
                return Ok(header);
            }
        }
    }
}

fn read_version(tokens: &mut Tokens) -> Fallible<()> {
    if expect(tokens, "MD5Version").is_err() {
        return Err(tokens.reading().not_a("an MD5 file, which starts with \"MD5Version\""));
    }
    let version: i64 = integer(tokens, "version")?;
    if version != 10 {
        let message = format!("expected MD5 version 10, found version {version}");
        return Err(Finding::new(Code::Unsupported, message).at(tokens.last()).into());
    }
    Ok(())
}

/// `None` if it is empty.
fn read_command_line(tokens: &mut Tokens) -> Fallible<Option<Property>> {
    const MOST_CHARACTERS: usize = 1024;
    let rest = syntax::rest(tokens);
    let Some(first_close) = rest.strip_prefix('"').and_then(|inside| inside.find('"')) else {
        return Err(tokens.expected_field("text in quotes", "commandline"));
    };

    // Exporters do not escape the quotes around the paths in it.
    let mut len = first_close + 2;
    let after = &rest[len..];
    if !after.trim_start().starts_with("num") {
        let same_line = after.split(['\n', '\r']).next().unwrap_or_default();
        len += same_line.rfind('"').map_or(0, |last_close| last_close + 1);
    }
    let text = &tokens.take("commandline", FieldKind::Source, len)[1..len - 1];
    let shown = format!("{text:.MOST_CHARACTERS$}");
    Ok((!text.is_empty()).then(|| Property::text("Command line", shown)))
}
