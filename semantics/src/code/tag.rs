//! Constructors and field names at run time.

use mezzo_syntax::resolved::TypeName;
use smol_str::SmolStr;

/// A name that compares quickly, with no table shared between compiled units.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// The first bytes, which for nearly every name are all of them.
    prefix: u128,
    pub text: SmolStr,
}

const PREFIX_LENGTH: usize = size_of::<u128>();

const fn prefix(text: &str) -> u128 {
    let bytes = text.as_bytes();
    let mut packed = [0; PREFIX_LENGTH];
    let mut index = 0;
    while index < bytes.len() && index < PREFIX_LENGTH {
        packed[index] = bytes[index];
        index += 1;
    }
    u128::from_le_bytes(packed)
}

impl Name {
    pub fn new(text: &SmolStr) -> Name {
        Name {
            prefix: prefix(text),
            text: text.clone(),
        }
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        let is_short = self.prefix.to_le_bytes()[PREFIX_LENGTH - 1] == 0;
        self.prefix == other.prefix && (is_short || same_text(self, other))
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

    const fn boolean(name: &'static str, branch: u32) -> Tag {
        let name = Name {
            prefix: prefix(name),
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
