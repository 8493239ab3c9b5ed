//! Reading one file out of an archive.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use bytes::Bytes;
use flate2::bufread::DeflateDecoder;
use zip::read::{ZipReadOptions, read_zipfile_from_stream_with_options};
use zip::result::ZipError;

use super::directory::{Data, Directory, Packing};
use super::source::{ArchiveFile, fault_at};
use crate::rig::Code;
use crate::store::backend::as_io_error;
use crate::store::progress::Progress;

/// Packed bytes are fetched in pieces of about the size that is wanted, within these bounds.
/// Unpacking can be cancelled after each of the largest.
const SMALLEST_PIECE_BYTES: u64 = 4 << 10;
const LARGEST_PIECE_BYTES: u64 = 4 << 20;

/// A range of a file's unpacked bytes; fewer if the file ends before the range does.
pub(in crate::store) fn unpack(
    source: ArchiveFile,
    directory: &Directory,
    file: usize,
    range: Range<usize>,
    progress: &Progress,
) -> io::Result<Bytes> {
    if let Some(fault) = directory.fault(file) {
        return Err(as_io_error(fault));
    }
    let data = directory.files[file].data;
    let [start, end] = [range.start, range.end].map(|offset| data.len.min(offset as u64));
    if start == end {
        return Ok(Bytes::new());
    }

    let piece_len = end.clamp(SMALLEST_PIECE_BYTES, LARGEST_PIECE_BYTES);
    let bytes = match data.packing {
        Packing::Stored => return source.read(data.offset + start..data.offset + end, progress),
        Packing::Deflated => {
            let packed = source.stream(data.offset..data.end(), piece_len);
            read_up_to(end, DeflateDecoder::new(packed), data, progress)?
        }
        Packing::Zip { checksum } => {
            // A packer that streams leaves these three out of the local header.
            let options = ZipReadOptions::new()
                .override_compressed_size(data.stored_len)
                .override_uncompressed_size(data.len)
                .override_crc(checksum);
            let mut packed = source.stream(data.offset..source.len, piece_len);
            let unpacked = read_zipfile_from_stream_with_options(&mut packed, options)
                .map_err(|error| zip_error(&error, data))?
                .ok_or_else(|| damaged("its header is missing", data))?;
            read_up_to(end, unpacked, data, progress)?
        }
    };
    Ok(Bytes::from(bytes).slice(start as usize..))
}

/// Never unpacks more than `end` bytes and one more, whatever the packed data would give.
fn read_up_to(
    end: u64,
    mut unpacked: impl Read,
    data: Data,
    progress: &Progress,
) -> io::Result<Vec<u8>> {
    let failed = |error| unpacking_error(error, data);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(end as usize)?;
    while (bytes.len() as u64) < end {
        if progress.is_cancelled() {
            return Err(io::Error::other("reading was cancelled"));
        }
        let wanted = LARGEST_PIECE_BYTES.min(end - bytes.len() as u64);
        if unpacked.by_ref().take(wanted).read_to_end(&mut bytes).map_err(failed)? == 0 {
            let why = format!("it ends after {} of its {} bytes", bytes.len(), data.len);
            return Err(damaged(&why, data));
        }
        progress.set(bytes.len(), end as usize);
    }
    // Reading on at the end also makes a ZIP compare its checksum.
    if end == data.len && unpacked.read(&mut [0]).map_err(failed)? > 0 {
        return Err(damaged(&format!("it is larger than its stated {} bytes", data.len), data));
    }
    Ok(bytes)
}

fn unpacking_error(error: io::Error, data: Data) -> io::Error {
    let error = match error.downcast::<ZipError>() {
        Ok(error) => return zip_error(&error, data),
        Err(error) => error,
    };
    match error.kind() {
        ErrorKind::InvalidData | ErrorKind::InvalidInput | ErrorKind::UnexpectedEof => {
            damaged(&error.to_string().to_lowercase(), data)
        }
        _ => error,
    }
}

fn damaged(why: &str, data: Data) -> io::Error {
    let message = format!("its packed data is damaged: {why}");
    as_io_error(fault_at(Code::Malformed, &message, data.offset))
}

fn zip_error(error: &ZipError, data: Data) -> io::Error {
    let message = match error {
        ZipError::CompressionMethodNotSupported(method) => {
            let name = zip::CompressionMethod::name_from_u16(*method);
            format!(
                "it is packed by method {method} ({name}); only stored and deflated files are read"
            )
        }
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            "it is encrypted; unpack it with its password first".to_owned()
        }
        ZipError::UnsupportedArchive(why) => format!("it cannot be unpacked: {why}"),
        _ => return damaged(&error.to_string(), data),
    };
    as_io_error(fault_at(Code::Unsupported, &message, data.offset))
}
