//! What one file of Rust declares, and the paths that it mentions.

use super::tokens::{self, Token};

/// The segments of a path, or of a module's place in the crate.
pub type Segments = Vec<String>;

/// One leaf of a `use` tree.
pub struct Use {
    /// The name that it brings into scope, or `*`.
    pub name: String,
    pub path: Segments,
}

#[derive(Default)]
pub struct SourceFile {
    /// The file's path below `src`, such as `xlsx/read/mod.rs`.
    pub name: String,
    pub module: Segments,
    pub tokens: Vec<Token>,
    /// The modules that it declares with `mod name;`.
    pub children: Vec<String>,
    pub uses: Vec<Use>,
    /// The paths that stand in its code, outside `use` lines.
    pub inline_paths: Vec<Segments>,
}

impl SourceFile {
    pub fn parse(name: &str, module: Segments, source: &str) -> Self {
        let tokens = relative_to_file(tokens::outside_tests(source));
        let mut file = Self {
            name: name.to_owned(),
            module,
            ..Self::default()
        };

        let mut rest = tokens.as_slice();
        while !rest.is_empty() {
            rest = match rest {
                [keyword, Token::Word(child), Token::Mark(';'), after @ ..]
                    if keyword.is("mod") =>
                {
                    file.children.push(child.clone());
                    after
                }
                [keyword, tree @ ..] if keyword.is("use") => file.read_use_tree(Vec::new(), tree),
                // A method with a turbofish, such as `.sum::<f64>()`, starts no path.
                [
                    Token::Mark('.'),
                    Token::Word(_),
                    Token::Separator,
                    after @ ..,
                ] if after.first() == Some(&Token::Mark('<')) => after,
                [Token::Word(_), Token::Separator, ..] => {
                    let (path, after) = read_path(rest);
                    file.inline_paths.push(path);
                    after
                }
                _ => &rest[1..],
            };
        }
        file.tokens = tokens;
        file
    }

    /// Records each leaf of the tree that `tokens` start with, and returns the tokens after it.
    fn read_use_tree<'a>(&mut self, mut path: Segments, tokens: &'a [Token]) -> &'a [Token] {
        let (segments, rest) = read_path(tokens);
        path.extend(segments);
        if path.len() > 1 && path.last().is_some_and(|last| last == "self") {
            path.pop();
        }

        let (name, rest) = match rest {
            [Token::Mark('{'), list @ ..] => return self.read_use_list(&path, list),
            [Token::Mark('*'), rest @ ..] => ("*".to_owned(), rest),
            [keyword, Token::Word(alias), rest @ ..] if keyword.is("as") => (alias.clone(), rest),
            _ => match path.last() {
                Some(last) => (last.clone(), rest),
                // This is the `use<>` of a return type.
                None => return rest,
            },
        };
        self.uses.push(Use { name, path });
        rest
    }

    fn read_use_list<'a>(&mut self, prefix: &[String], mut rest: &'a [Token]) -> &'a [Token] {
        loop {
            rest = match rest {
                [Token::Mark('}'), after @ ..] => return after,
                [Token::Mark(','), after @ ..] => after,
                [Token::Word(_) | Token::Mark('*' | '{'), ..] => {
                    self.read_use_tree(prefix.to_vec(), rest)
                }
                _ => panic!("{} has a `use` that cannot be read", self.name),
            };
        }
    }

    /// Returns the top-level module that the file belongs to, which is empty for `lib.rs`.
    pub fn layer(&self) -> &str {
        self.module.first().map_or("", String::as_str)
    }

    /// Returns the folders that lead to the file.
    pub fn folders(&self) -> Vec<&str> {
        let mut folders: Vec<&str> = self.name.split('/').collect();
        folders.pop();
        folders
    }

    pub fn paths(&self) -> impl Iterator<Item = &Segments> {
        self.uses
            .iter()
            .map(|leaf| &leaf.path)
            .chain(&self.inline_paths)
    }

    pub fn strings(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().filter_map(|token| match token {
            Token::Text(text) => Some(text.as_str()),
            _ => None,
        })
    }

    pub fn names_crate(&self, name: &str) -> bool {
        self.paths().any(|path| path[0] == name)
    }

    pub fn calls_macro(&self, name: &str) -> bool {
        self.tokens
            .windows(2)
            .any(|pair| pair[0].is(name) && pair[1] == Token::Mark('!'))
    }

    pub fn defines(&self, name: &str) -> bool {
        const KEYWORDS: [&str; 7] = ["fn", "struct", "enum", "trait", "type", "const", "static"];
        self.tokens
            .windows(2)
            .any(|pair| pair[1].is(name) && KEYWORDS.iter().any(|keyword| pair[0].is(keyword)))
    }
}

/// Inside an inline module, `super` means the file itself, so it is respelt as `self`.
fn relative_to_file(mut tokens: Vec<Token>) -> Vec<Token> {
    // Each open brace is marked with whether it belongs to a module.
    let mut braces = Vec::new();
    let mut supers_in_a_row = 0;
    for index in 0..tokens.len() {
        match &tokens[index] {
            Token::Mark('{') => braces.push(index >= 2 && tokens[index - 2].is("mod")),
            Token::Mark('}') => drop(braces.pop()),
            Token::Separator => continue,
            word if word.is("super") => {
                supers_in_a_row += 1;
                if supers_in_a_row <= braces.iter().filter(|is_module| **is_module).count() {
                    tokens[index] = Token::Word("self".to_owned());
                }
                continue;
            }
            _ => {}
        }
        supers_in_a_row = 0;
    }
    tokens
}

fn read_path(mut rest: &[Token]) -> (Segments, &[Token]) {
    let mut path = Vec::new();
    while let [Token::Word(segment), after @ ..] = rest {
        path.push(segment.clone());
        match after {
            [Token::Separator, after @ ..] => rest = after,
            _ => return (path, after),
        }
    }
    (path, rest)
}
