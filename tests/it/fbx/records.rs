//! Writes a tree of FBX records in either encoding.

use std::io::Write;

use base64::Engine;

#[derive(Clone)]
pub enum Value {
    Integer(i64),
    Number(f64),
    Text(String),
    /// The two encodings put an object's class on different sides of its name.
    ObjectName {
        class: &'static str,
        name: String,
    },
    Bytes(Vec<u8>),
    Integers(Vec<i64>),
    Numbers(Vec<f64>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

#[derive(Clone)]
pub struct Record {
    name: &'static str,
    values: Vec<Value>,
    children: Vec<Record>,
}

pub fn record(name: &'static str, values: impl Into<Vec<Value>>) -> Record {
    Record { name, values: values.into(), children: Vec::new() }
}

pub fn integers(name: &'static str, integers: impl Into<Vec<i64>>) -> Record {
    record(name, [Value::Integers(integers.into())])
}

pub fn numbers(name: &'static str, numbers: impl Into<Vec<f64>>) -> Record {
    record(name, [Value::Numbers(numbers.into())])
}

impl Record {
    pub fn with(self, children: impl Into<Vec<Record>>) -> Self {
        Self { children: children.into(), ..self }
    }

    /// A section without children still has an empty list of them.
    fn has_list(&self) -> bool {
        !self.children.is_empty() || self.values.is_empty()
    }

    fn to_text(&self) -> String {
        let values: Vec<String> = self.values.iter().map(Value::to_text).collect();
        let line = format!("{}: {}", self.name, values.join(", "));
        if !self.has_list() {
            return line + "\n";
        }
        let children: String = self.children.iter().map(Self::to_text).collect();
        format!("{line} {{\n{children}}}\n")
    }

    /// `count_size` is the size of each of the three counts that open a record.
    fn write_binary(&self, count_size: usize, file: &mut Vec<u8>) {
        let values: Vec<u8> = self.values.iter().flat_map(Value::to_binary).collect();
        let start = file.len();
        for count in [0, self.values.len(), values.len()] {
            file.extend(&(count as u64).to_le_bytes()[..count_size]);
        }
        file.push(self.name.len() as u8);
        file.extend(self.name.bytes().chain(values));
        if self.has_list() {
            write_binary_list(&self.children, count_size, file);
        }

        let end = (file.len() as u64).to_le_bytes();
        file[start..][..count_size].copy_from_slice(&end[..count_size]);
    }
}

impl Value {
    fn to_text(&self) -> String {
        fn array(items: &[impl ToString]) -> String {
            let texts: Vec<String> = items.iter().map(ToString::to_string).collect();
            format!("*{} {{\na: {}\n}}", items.len(), texts.join(","))
        }
        match self {
            Self::Integer(integer) => integer.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Text(text) => format!("\"{text}\""),
            Self::ObjectName { class, name } => format!("\"{class}::{name}\""),
            Self::Bytes(bytes) => {
                format!(", \"{}\"", base64::engine::general_purpose::STANDARD.encode(bytes))
            }
            Self::Integers(integers) => array(integers),
            Self::Numbers(numbers) => array(numbers),
        }
    }

    /// Arrays of integers are stored plainly, and those of other numbers through zlib.
    fn to_binary(&self) -> Vec<u8> {
        let word = |number: usize| (number as u32).to_le_bytes();
        let counted =
            |letter: u8, bytes: &[u8]| [&[letter][..], &word(bytes.len()), bytes].concat();
        let array = |letter: u8, count: usize, encoding: usize, bytes: &[u8]| {
            [&[letter][..], &word(count), &word(encoding), &word(bytes.len()), bytes].concat()
        };
        match self {
            Self::Integer(integer) => [&b"L"[..], &integer.to_le_bytes()].concat(),
            Self::Number(number) => [&b"D"[..], &number.to_le_bytes()].concat(),
            Self::Text(text) => counted(b'S', text.as_bytes()),
            Self::ObjectName { class, name } => {
                counted(b'S', format!("{name}\0\x01{class}").as_bytes())
            }
            Self::Bytes(bytes) => counted(b'R', bytes),
            Self::Integers(integers) => {
                let bytes: Vec<u8> = integers.iter().flat_map(|one| one.to_le_bytes()).collect();
                array(b'l', integers.len(), 0, &bytes)
            }
            Self::Numbers(numbers) => {
                let bytes: Vec<u8> = numbers.iter().flat_map(|one| one.to_le_bytes()).collect();
                let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
                zlib.write_all(&bytes).unwrap();
                array(b'd', numbers.len(), 1, &zlib.finish().unwrap())
            }
        }
    }
}

pub fn text_file(records: &[Record]) -> Vec<u8> {
    let body: String = records.iter().map(Record::to_text).collect();
    format!("; FBX 7.4.0 project file\n{body}").into_bytes()
}

pub fn binary_file(records: &[Record], version: u32) -> Vec<u8> {
    let mut file = b"Kaydara FBX Binary  \0\x1A\0".to_vec();
    file.extend(version.to_le_bytes());
    write_binary_list(records, if version >= 7500 { 8 } else { 4 }, &mut file);
    file
}

fn write_binary_list(records: &[Record], count_size: usize, file: &mut Vec<u8>) {
    for record in records {
        record.write_binary(count_size, file);
    }
    file.extend(vec![0; 3 * count_size + 1]);
}
