//! Splits Rust source into tokens, without its comments and its `#[cfg(test)]` items.

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// An identifier, a keyword or a number.
    Word(String),
    /// What stands between the quotes of a string literal, with its escapes as they are written.
    Text(String),
    /// The `::` of a path.
    Separator,
    Mark(char),
}

impl Token {
    pub fn word(&self) -> Option<&str> {
        match self {
            Self::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn is(&self, word: &str) -> bool {
        self.word() == Some(word)
    }
}

pub fn outside_tests(source: &str) -> Vec<Token> {
    let attribute = tokenise("#[cfg(test)]");
    let tokens = tokenise(source);

    let mut kept = Vec::new();
    let mut rest = tokens.as_slice();
    while let Some((first, after_first)) = rest.split_first() {
        if let Some(item) = rest.strip_prefix(attribute.as_slice()) {
            rest = &item[item_length(item)..];
        } else {
            kept.push(first.clone());
            rest = after_first;
        }
    }
    kept
}

/// Counts the tokens of the item, statement or field that `tokens` start with.
fn item_length(tokens: &[Token]) -> usize {
    const KEYWORDS: [&str; 8] = [
        "fn", "impl", "struct", "enum", "trait", "type", "const", "static",
    ];

    let mut depth = 0;
    // A comma ends a field, but in an item it only separates generic arguments.
    let mut is_item = false;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            Token::Mark('(' | '[' | '{') => depth += 1,
            Token::Mark(')' | ']' | '}') if depth == 0 => return index,
            Token::Mark('}') if depth == 1 => return index + 1,
            Token::Mark(')' | ']' | '}') => depth -= 1,
            Token::Mark(';') if depth == 0 => return index + 1,
            Token::Mark(',') if depth == 0 && !is_item => return index + 1,
            Token::Word(word) if depth == 0 => is_item |= KEYWORDS.contains(&word.as_str()),
            _ => {}
        }
    }
    tokens.len()
}

fn tokenise(source: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let (token, after) = next_token(rest);
        tokens.extend(token);
        rest = after.trim_start();
    }
    tokens
}

/// Returns the first token and the text after it. A comment or a character gives no token.
fn next_token(text: &str) -> (Option<Token>, &str) {
    let after = |end: &str| text.split_once(end).map_or("", |(_, rest)| rest);
    if text.starts_with("//") {
        return (None, after("\n"));
    }
    if text.starts_with("/*") {
        return (None, after("*/"));
    }
    if let Some(rest) = after_character(text) {
        return (None, rest);
    }
    if let Some((literal, rest)) = string(text).or_else(|| raw_string(text)) {
        return (Some(Token::Text(literal.to_owned())), rest);
    }
    if let Some(rest) = text.strip_prefix("::") {
        return (Some(Token::Separator), rest);
    }

    let after_word = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let word = &text[..text.len() - after_word.len()];
    if !word.is_empty() {
        return (Some(Token::Word(word.to_owned())), after_word);
    }
    let mut letters = text.chars();
    (letters.next().map(Token::Mark), letters.as_str())
}

/// Skips a character literal. A lifetime has no closing quote, and so gives `None`.
fn after_character(text: &str) -> Option<&str> {
    let mut letters = text.strip_prefix('\'')?.chars();
    if letters.next()? == '\\' {
        letters.next();
        return Some(letters.as_str().split_once('\'')?.1);
    }
    letters.as_str().strip_prefix('\'')
}

fn string(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('"')?;
    let mut escaped = false;
    inside.split_once(|letter| {
        let closes = letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
        closes
    })
}

fn raw_string(text: &str) -> Option<(&str, &str)> {
    let fenced = text.strip_prefix("br").or(text.strip_prefix('r'))?;
    let quoted = fenced.trim_start_matches('#');
    let fence = &fenced[..fenced.len() - quoted.len()];
    quoted.strip_prefix('"')?.split_once(&format!("\"{fence}"))
}
