//! Constructors and field names at run time.

use mezzo_syntax::resolved::TypeName;
use smol_str::SmolStr;

/// A name that compares quickly, with no table shared between compiled units.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// The whole text, at six bits a letter. A name that does not fit has [`LONG`].
    key: u64,
    pub text: SmolStr,
}

const LONG: u64 = 0;
const MAX_LETTERS: usize = 10;

const fn key(text: &str) -> u64 {
    if text.len() > MAX_LETTERS {
        return LONG;
    }
    // The leading 1 tells the length.
    let (mut key, mut letters) = (1, text.as_bytes());
    while let [letter, rest @ ..] = letters {
        let digit = match *letter {
            b'a'..=b'z' => *letter - b'a',
            b'A'..=b'Z' => *letter - b'A' + 26,
            b'0'..=b'9' => *letter - b'0' + 52,
            b'_' => 62,
            _ => return LONG,
        };
        (key, letters) = (key << 6 | digit as u64, rest);
    }
    key
}

impl Name {
    pub fn new(text: &SmolStr) -> Name {
        Name {
            key: key(text),
            text: text.clone(),
        }
    }

    /// Its key, if no other name has that.
    #[inline(always)]
    fn own_key(&self) -> Option<u64> {
        (self.key != LONG).then_some(self.key)
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        self.key == other.key && (self.key != LONG || same_text(self, other))
    }
}

#[cold]
fn same_text(left: &Name, right: &Name) -> bool {
    left.text == right.text
}

/// A constructor.
#[derive(Debug)]
pub(crate) struct Tag {
    pub name: Name,
    pub branch: u32,
    pub is_mutable: bool,
    pub fields: Vec<Name>,
    /// Its type, as the interface names it if there is one. The Booleans have none.
    pub owner: Option<TypeName>,
}

impl Tag {
    /// Whether a pattern with one tag matches a block with the other.
    #[inline]
    pub fn matches(&self, other: &Tag) -> bool {
        self.branch == other.branch && self.name == other.name
    }

    pub fn position(&self, field: &Name) -> Option<usize> {
        self.fields.iter().position(|name| name == field)
    }

    /// [`Tag::position`], but it finds no long name.
    #[inline(always)]
    pub fn position_of_short(&self, field: &Name) -> Option<usize> {
        let key = field.own_key()?;
        self.fields.iter().position(|name| name.key == key)
    }

    const fn boolean(name: &'static str, branch: u32) -> Tag {
        let name = Name {
            key: key(name),
            text: SmolStr::new_static(name),
        };
        Tag {
            name,
            branch,
            is_mutable: false,
            fields: Vec::new(),
            owner: None,
        }
    }
}

pub(crate) static FALSE: Tag = Tag::boolean("False", 0);
pub(crate) static TRUE: Tag = Tag::boolean("True", 1);
