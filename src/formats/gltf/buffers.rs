//! Buffers and buffer views, each loaded when it is first needed.

use std::cell::OnceCell;

use super::{List, compression};
use crate::formats::io::{Json, Object, decode_data_uri};
use crate::formats::{Contents, Reading};
use crate::rig::{Code, Fallible, Span};

pub(super) struct Buffers<'a> {
    pub reading: &'a Reading<'a>,
    pub accessors: List<'a>,
    buffers: List<'a>,
    views: List<'a>,
    /// The GLB's own buffer.
    binary: Option<Span>,
    loaded: Vec<OnceCell<Contents>>,
    unpacked: Vec<OnceCell<Contents>>,
}

pub(super) struct View<'a> {
    pub bytes: &'a [u8],
    pub stride: Option<usize>,
    /// Where `bytes` start in the file being read, if they lie in it as they are.
    pub file_offset: Option<usize>,
}

fn cells(len: usize) -> Vec<OnceCell<Contents>> {
    std::iter::repeat_with(OnceCell::new).take(len).collect()
}

fn get_or_load(
    cell: &OnceCell<Contents>,
    load: impl FnOnce() -> Fallible<Contents>,
) -> Fallible<&[u8]> {
    match cell.get() {
        Some(bytes) => Ok(bytes),
        None => load().map(|bytes| &**cell.get_or_init(|| bytes)),
    }
}

impl<'a> Buffers<'a> {
    pub fn new(
        reading: &'a Reading<'a>,
        root: &Object<'a>,
        binary: Option<Span>,
    ) -> Fallible<Self> {
        let (buffers, views) =
            (List::new(reading, root, "buffers")?, List::new(reading, root, "bufferViews")?);
        let (loaded, unpacked) = (cells(buffers.items.len()), cells(views.items.len()));
        Ok(Self {
            reading,
            accessors: List::new(reading, root, "accessors")?,
            buffers,
            views,
            binary,
            loaded,
            unpacked,
        })
    }

    /// What a `uri` member stands for.
    pub fn fetch(&self, json: &Json) -> Fallible<Contents> {
        let uri = json.string()?;
        if uri.starts_with("data:") {
            return decode_data_uri(&uri)
                .map(Contents::Heap)
                .ok_or_else(|| json.unexpected("valid base64"));
        }
        // Some exporters do not escape names, so "a 10%.bin" may mean just that.
        let unescaped =
            percent_encoding::percent_decode_str(&uri).decode_utf8().unwrap_or(uri.clone());
        let bytes = self.reading.fetch_data(&unescaped).or_else(|why| {
            if unescaped == uri { Err(why) } else { self.reading.fetch_data(&uri).or(Err(why)) }
        });
        let bytes = bytes.map_err(|why| {
            json.fault(Code::CannotRead, format!("cannot read \"{unescaped}\": {why}"))
        })?;
        self.reading.claim(bytes.len()).map_err(|fault| fault.at(json.span()))?;
        Ok(bytes)
    }

    /// The part of a buffer that a view, or its meshopt extension, names.
    fn slice(&self, view: &Object) -> Fallible<(&[u8], Option<usize>)> {
        let index = self.buffers.index(&view.need("buffer")?)?;
        let (whole, file_offset) = match (self.loaded[index].get(), self.binary) {
            (Some(bytes), _) => (&**bytes, None),
            (None, binary) => {
                let buffer = self.buffers.get(self.reading, &view.need("buffer")?)?.1;
                buffer.maybe("byteLength", Json::usize)?;
                match binary.filter(|_| index == 0 && buffer.get("uri").is_none()) {
                    Some(span) => (&self.reading.bytes[span.offset..span.end()], Some(span.offset)),
                    None => (
                        get_or_load(&self.loaded[index], || self.fetch(&buffer.need("uri")?))?,
                        None,
                    ),
                }
            }
        };
        let (offset, len) = (
            view.maybe("byteOffset", Json::usize)?.unwrap_or(0),
            view.need("byteLength")?.usize()?,
        );
        let bytes = whole.get(offset..).and_then(|rest| rest.get(..len)).ok_or_else(|| {
            view.json.fault(Code::CutShort, format!("expected {len} bytes from byte {offset} of buffer {index}, but it ends too soon, at byte {}", whole.len()))
        })?;
        Ok((bytes, file_offset.map(|start| start + offset)))
    }

    pub fn view(&self, reference: &Json) -> Fallible<View<'_>> {
        let (index, view) = self.views.get(self.reading, reference)?;
        let stride = view.maybe("byteStride", Json::usize)?.filter(|&stride| stride > 0);
        let (bytes, file_offset) =
            match super::extension(&view, &["EXT_meshopt_compression", "KHR_meshopt_compression"])?
            {
                Some(packed) => (
                    get_or_load(&self.unpacked[index], || {
                        compression::unpack(self.reading, &packed, self.slice(&packed)?.0)
                            .map(Contents::Heap)
                    })?,
                    None,
                ),
                None => self.slice(&view)?,
            };
        Ok(View { bytes, stride, file_offset })
    }
}
