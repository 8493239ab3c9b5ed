//! How typed text picks the rows of a list.

/// Every word of `search` must occur. Both are in lower case.
pub(in crate::app) fn matches_search(text: &str, search: &str) -> bool {
    search.split_whitespace().all(|word| text.contains(word))
}
