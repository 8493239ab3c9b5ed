//! Buffers and buffer views, each loaded when it is first needed.

use std::borrow::Cow;
use std::cell::OnceCell;

use bytes::Bytes;

use super::compression;
use super::members::{List, extension};
use crate::formats::io::{Json, Object, decode_data_uri};
use crate::formats::{Reach, Reading};
use crate::rig::{Code, Fallible, Span};

const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

pub(super) struct Buffers<'a> {
    pub reading: &'a Reading<'a>,
    pub accessors: List<'a>,
    buffers: List<'a>,
    views: List<'a>,
    /// The GLB's own buffer.
    binary: Option<Span>,
    /// One for each buffer.
    loaded: Vec<OnceCell<Data>>,
    /// One for each view, filled if it is compressed.
    unpacked: Vec<OnceCell<Data>>,
}

/// What a `uri` stands for.
pub(super) struct Data {
    pub bytes: Bytes,
    /// The path of the file that it came from, if that is absolute.
    pub absolute_path: Option<String>,
}

/// A run of a buffer's bytes.
pub(super) struct View<'a> {
    pub bytes: &'a [u8],
    pub stride: Option<usize>,
    /// Where `bytes` start in the file being read, if they lie in it as they are.
    pub file_offset: Option<usize>,
    /// As in [`Data`].
    pub absolute_path: Option<&'a str>,
}

impl Data {
    fn view(&self) -> View<'_> {
        let absolute_path = self.absolute_path.as_deref();
        View { bytes: &self.bytes, stride: None, file_offset: None, absolute_path }
    }
}

fn empty_cells(len: usize) -> Vec<OnceCell<Data>> {
    std::iter::repeat_with(OnceCell::new).take(len).collect()
}

fn unescaped(uri: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(uri).decode_utf8().unwrap_or(Cow::Borrowed(uri))
}

/// The files that the buffers and images name. Faults are left for whoever needs their data.
pub(super) fn attachments(root: &Object) -> Vec<String> {
    /// An item longer than this holds its data itself.
    const MOST_ITEM_BYTES: usize = 8192;

    let mut files = Vec::new();
    for list in ["buffers", "images"] {
        let Ok(items) = root.items(list) else { continue };
        for item in items.filter(|item| item.text_len() <= MOST_ITEM_BYTES) {
            if let Ok(item) = item.object()
                && let Ok(Some(uri)) = item.maybe("uri", Json::string)
                && !uri.starts_with("data:")
            {
                files.push(unescaped(&uri).into_owned());
            }
        }
    }
    files
}

impl<'a> Buffers<'a> {
    pub fn new(
        reading: &'a Reading<'a>,
        root: &Object<'a>,
        binary: Option<Span>,
    ) -> Fallible<Self> {
        let buffers = List::new(reading, root, "buffers")?;
        let views = List::new(reading, root, "bufferViews")?;
        Ok(Self {
            reading,
            accessors: List::new(reading, root, "accessors")?,
            loaded: empty_cells(buffers.items.len()),
            unpacked: empty_cells(views.items.len()),
            buffers,
            views,
            binary,
        })
    }

    /// What a `uri` member stands for.
    pub fn fetch(&self, json: &Json) -> Fallible<Data> {
        let uri = json.string()?;
        if uri.starts_with("data:") {
            let bytes = decode_data_uri(&uri).ok_or_else(|| json.unexpected("valid base64"))?;
            return Ok(Data { bytes: bytes.into(), absolute_path: None });
        }

        let mut path = unescaped(&uri);
        let mut fetched = self.reading.fetch_data(&path);
        // Some exporters do not escape names, so "a%20b.bin" may mean just that.
        if fetched.is_err()
            && path != uri
            && let Ok(as_written) = self.reading.fetch_data(&uri)
        {
            (path, fetched) = (uri.clone(), Ok(as_written));
        }
        let fetched = fetched.map_err(|why| {
            json.fault(Code::CannotRead, format!("cannot read \"{path}\": {why}"))
        })?;
        self.reading.claim(fetched.bytes.len()).map_err(|fault| fault.at(json.span()))?;
        let absolute_path = (fetched.reach == Reach::AbsolutePath).then(|| path.into_owned());
        Ok(Data { bytes: fetched.bytes, absolute_path })
    }

    /// The whole of the buffer that `reference` names.
    fn buffer(&self, reference: &Json) -> Fallible<View<'_>> {
        let index = self.buffers.index(reference)?;
        if let Some(data) = self.loaded[index].get() {
            return Ok(data.view());
        }
        let (_, buffer) = self.buffers.get(self.reading, reference)?;
        buffer.maybe("byteLength", Json::usize)?;
        if let Some(span) = self.binary.filter(|_| index == 0 && buffer.get("uri").is_none()) {
            let bytes = &self.reading.bytes[span.offset..span.end()];
            let file_offset = Some(span.offset);
            return Ok(View { bytes, stride: None, file_offset, absolute_path: None });
        }
        let data = self.fetch(&buffer.need("uri")?)?;
        Ok(self.loaded[index].get_or_init(|| data).view())
    }

    /// The part of a buffer that a view, or its meshopt extension, names.
    fn slice(&self, view: &Object) -> Fallible<View<'_>> {
        let reference = view.need("buffer")?;
        let whole = self.buffer(&reference)?;
        let offset = view.maybe("byteOffset", Json::usize)?.unwrap_or(0);
        let len = view.need("byteLength")?.usize()?;
        let Some(bytes) = whole.bytes.get(offset..).and_then(|rest| rest.get(..len)) else {
            let message = format!(
                "expected {len} bytes from byte {offset} of buffer {}, \
                 but it ends too soon, at byte {}",
                self.buffers.index(&reference)?,
                whole.bytes.len()
            );
            return Err(view.json.fault(Code::CutShort, message));
        };
        Ok(View { bytes, file_offset: whole.file_offset.map(|start| start + offset), ..whole })
    }

    fn unpack(&self, view_index: usize, extension: &Object) -> Fallible<View<'_>> {
        if let Some(data) = self.unpacked[view_index].get() {
            return Ok(data.view());
        }
        let packed = self.slice(extension)?;
        let data = Data {
            bytes: compression::unpack(self.reading, extension, packed.bytes)?.into(),
            absolute_path: packed.absolute_path.map(str::to_owned),
        };
        Ok(self.unpacked[view_index].get_or_init(|| data).view())
    }

    /// The view that `reference` names.
    pub fn view(&self, reference: &Json) -> Fallible<View<'_>> {
        let (index, view) = self.views.get(self.reading, reference)?;
        let stride = view.maybe("byteStride", Json::usize)?.filter(|&stride| stride > 0);
        let found = match extension(&view, &MESHOPT)? {
            Some(extension) => self.unpack(index, &extension)?,
            None => self.slice(&view)?,
        };
        Ok(View { stride, ..found })
    }
}
