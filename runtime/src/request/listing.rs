//! The top-level entries of one source, with a quick way to tell that a name is not among them.

use crate::request::Entry;

/// A set of names as 64 bits. Two sets without a common bit have no name in common.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sieve(u64);

impl Sieve {
    #[inline]
    fn of_key(key: &str) -> Self {
        let hash = match key.as_bytes() {
            [first, .., last] => usize::from(*first) * 5 + usize::from(*last) * 3 + key.len() * 11,
            [only] => usize::from(*only),
            [] => 0,
        };
        Self(1 << (hash % 64))
    }

    /// The names that an argument answers to. One with dots or brackets may be under any key.
    pub fn of_names(names: &[String]) -> Self {
        let bits = |name: &String| {
            if name.contains(['.', '[']) {
                u64::MAX
            } else {
                Self::of_key(name).0
            }
        };
        Self(names.iter().map(bits).fold(0, |all, bits| all | bits))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Listing<'r> {
    pub entries: &'r [Entry<'r>],
    pub keys: Sieve,
}

impl<'r> Listing<'r> {
    /// Also tells whether a key occurs twice.
    #[inline]
    pub fn checked(entries: &'r [Entry<'r>]) -> (Self, bool) {
        let (mut keys, mut repeats) = (Sieve::default(), false);
        for (at, entry) in entries.iter().enumerate() {
            let key = Sieve::of_key(entry.key);
            repeats |= keys.meets(key)
                && at < FEW
                && entries[..at].iter().any(|earlier| earlier.key == entry.key);
            keys.0 |= key.0;
        }
        (
            Self { entries, keys },
            repeats || (entries.len() > FEW && repeats_when_sorted(entries)),
        )
    }

    #[inline]
    pub fn new(entries: &'r [Entry<'r>]) -> Self {
        let keys = entries
            .iter()
            .fold(0, |all, entry| all | Sieve::of_key(entry.key).0);
        Self {
            entries,
            keys: Sieve(keys),
        }
    }
}

/// Up to so many keys are compared with each other, which needs no memory.
const FEW: usize = 32;

fn repeats_when_sorted(entries: &[Entry<'_>]) -> bool {
    let mut keys: Vec<_> = entries.iter().map(|entry| entry.key).collect();
    keys.sort_unstable();
    keys.windows(2).any(|pair| pair[0] == pair[1])
}
