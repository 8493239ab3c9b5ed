//! Buffer views that are compressed with meshopt.

use crate::formats::Reading;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible};

/// The decoders abort on parameters outside their range, so each is checked here first.
pub(super) fn unpack(reading: &Reading, extension: &Object, packed: &[u8]) -> Fallible<Vec<u8>> {
    let (stride, count) =
        (extension.need("byteStride")?.usize()?, extension.need("count")?.usize()?);
    let mode = extension.need("mode")?;
    reading.claim(count.saturating_mul(stride))?;
    let narrow = |indices: Vec<u32>| {
        indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect()
    };
    let bytes = match (&*mode.string()?, stride) {
        ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => decode_attributes(packed, count, stride),
        ("TRIANGLES", 2 | 4) if count % 3 == 0 => {
            meshopt::decode_index_buffer(packed, count).ok().map(narrow)
        }
        ("INDICES", 2 | 4) => meshopt::decode_index_sequence(packed, count).ok().map(narrow),
        _ => {
            return Err(mode.unexpected(&format!(
                "a meshopt mode that suits {count} elements of {stride} bytes"
            )));
        }
    };
    let mut bytes = bytes
        .ok_or_else(|| extension.json.fault(Code::Malformed, "the meshopt data is damaged"))?;
    match (extension.maybe("filter", Json::string)?.as_deref(), stride) {
        (None | Some("NONE"), _) => {}
        (Some("OCTAHEDRAL"), 4) => {
            filter(&mut bytes, i8::from_le_bytes, i8::to_le_bytes, meshopt::decode_filter_oct)
        }
        (Some("OCTAHEDRAL"), 8) => {
            filter(&mut bytes, i16::from_le_bytes, i16::to_le_bytes, meshopt::decode_filter_oct)
        }
        (Some("QUATERNION"), 8) => {
            filter(&mut bytes, i16::from_le_bytes, i16::to_le_bytes, meshopt::decode_filter_quat)
        }
        (Some("COLOR"), 4) => {
            filter(&mut bytes, u8::from_le_bytes, u8::to_le_bytes, meshopt::decode_filter_color)
        }
        (Some("COLOR"), 8) => {
            filter(&mut bytes, u16::from_le_bytes, u16::to_le_bytes, meshopt::decode_filter_color)
        }
        (Some("EXPONENTIAL"), 4..) => filter(
            &mut bytes,
            u32::from_le_bytes,
            u32::to_le_bytes,
            meshopt::decode_filter_exp::<1>,
        ),
        _ => {
            return Err(extension
                .need("filter")?
                .unexpected(&format!("a meshopt filter that suits elements of {stride} bytes")));
        }
    }
    Ok(bytes)
}

/// Runs a filter, which wants aligned elements of `N` numbers, over plain bytes.
fn filter<T, const SIZE: usize, const N: usize>(
    bytes: &mut [u8],
    read: fn([u8; SIZE]) -> T,
    write: fn(T) -> [u8; SIZE],
    decode: fn(&mut [[T; N]]),
) {
    let (words, _) = bytes.as_chunks_mut();
    let mut numbers: Vec<T> = words.iter().map(|&word| read(word)).collect();
    decode(numbers.as_chunks_mut().0);
    for (word, number) in words.iter_mut().zip(numbers) {
        *word = write(number);
    }
}

/// The crate's safe wrapper takes the stride from a type, and here it is known only at run time.
#[allow(unsafe_code)]
fn decode_attributes(packed: &[u8], count: usize, stride: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0u8; count * stride];
    // SAFETY: the destination holds `count * stride` bytes, the source is as long as is passed, and
    // the stride is a multiple of 4 up to 256. The decoder is documented as safe for untrusted data.
    let status = unsafe {
        meshopt::ffi::meshopt_decodeVertexBuffer(
            bytes.as_mut_ptr().cast(),
            count,
            stride,
            packed.as_ptr(),
            packed.len(),
        )
    };
    (status == 0).then_some(bytes)
}
