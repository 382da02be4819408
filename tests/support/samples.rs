//! The fenced code blocks of a Markdown page.

/// A block whose opening fence reads, for instance, `little,file=hello.ltl`.
#[derive(Debug, PartialEq)]
pub struct Sample {
    /// The line of the opening fence.
    pub line: usize,
    pub language: String,
    pub options: Vec<String>,
    pub text: String,
}

impl Sample {
    /// The NAME of the option `file=NAME`.
    pub fn file(&self) -> Option<&str> {
        self.options.iter().find_map(|option| option.strip_prefix("file="))
    }
}

/// The blocks of a page, in order. One that is indented, as in a list, loses that indentation.
pub fn samples(page: &str) -> Vec<Sample> {
    let mut found = Vec::new();
    let mut lines = (1..).zip(page.lines());
    while let Some((line, opener)) = lines.next() {
        let (indentation, fenced) = opener.split_at(opener.len() - opener.trim_start().len());
        let (fence, label) = fenced.split_at(fenced.len() - fenced.trim_start_matches('`').len());
        if fence.len() < 3 || label.contains('`') {
            continue;
        }
        let body = lines.by_ref().map(|(_, text)| text).take_while(|text| text.trim() != fence);
        let text =
            body.flat_map(|text| [text.strip_prefix(indentation).unwrap_or(text), "\n"]).collect();
        let mut words = label.split(',').map(|word| word.trim().to_owned());
        found.push(Sample {
            line,
            language: words.next().unwrap_or_default(),
            options: words.collect(),
            text,
        });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_place_options_and_text() {
        let found = samples(
            "Text.\n```little,file=a.ltl\nA\n\n```\n- item\n  ````output\n  ```\n   B\n  ````\n",
        );
        let summary: Vec<_> =
            found.iter().map(|it| (it.line, &*it.language, it.file(), &*it.text)).collect();
        assert_eq!(
            summary,
            [(2, "little", Some("a.ltl"), "A\n\n"), (7, "output", None, "```\n B\n")]
        );
    }
}
