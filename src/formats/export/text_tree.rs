//! Writes the nested, indented blocks of a text format.

use std::fmt::{Arguments, Write};

/// Deeper blocks are not indented further, or a long chain of bones would be mostly tabs.
const MOST_TABS: usize = 64;

/// Text with blocks in braces.
pub(in crate::formats) struct TextTree {
    text: String,
    depth: usize,
    line_end: &'static str,
}

impl TextTree {
    pub fn new(line_end: &'static str) -> Self {
        Self { text: String::new(), depth: 0, line_end }
    }

    pub fn line(&mut self, words: Arguments) {
        self.text.extend(std::iter::repeat_n('\t', self.depth.min(MOST_TABS)));
        // Writing to a string cannot fail.
        _ = self.text.write_fmt(words);
        self.text.push_str(self.line_end);
    }

    /// A line that ends in an opening brace.
    pub fn open(&mut self, words: Arguments) {
        self.line(words);
        self.depth += 1;
    }

    /// Closes blocks until only `depth` are open.
    pub fn close_to(&mut self, depth: usize) {
        while self.depth > depth {
            self.depth -= 1;
            self.line(format_args!("}}"));
        }
    }

    /// Closes every block.
    pub fn finish(mut self) -> String {
        self.close_to(0);
        self.text
    }
}
