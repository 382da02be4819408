//! An overlay's `STACK`.

use crate::abi::{Context, MOST_STACK_POSITIONS, STACK_CARD_SHIFT};
use crate::error::Error;
use crate::machine::{copy_over_zeros, zeroed};
use crate::memory::Reference;

/// The two vectors are equally long, and hold only zeros after the positions that exist.
#[derive(Default)]
pub struct Stack {
    words: Vec<i64>,
    pointers: Vec<Reference>,
    reserved: usize,
    /// While the overlay is executing, the context has the true values of these two.
    pub top: i64,
    pub mark: i64,
}

impl Stack {
    pub fn words(&mut self) -> &mut [i64] {
        &mut self.words[..self.reserved]
    }

    pub fn pointers(&mut self) -> &mut [Reference] {
        &mut self.pointers[..self.reserved]
    }

    /// Makes the positions up to `mark` exist.
    pub fn reserve(&mut self, mark: i64) -> Result<(), Error> {
        let wanted = mark.max(0) as usize;
        if wanted > self.words.len() {
            self.grow(wanted)?;
        }
        self.reserved = self.reserved.max(wanted);
        Ok(())
    }

    #[cold]
    fn grow(&mut self, wanted: usize) -> Result<(), Error> {
        const MOST: usize = MOST_STACK_POSITIONS as usize;
        if wanted > MOST {
            return Err(Error::new(format!("the STACK cannot have {wanted} positions"))
                .hint(format!("it can have at most {MOST}")));
        }
        let doubled = (2 * self.words.len()).max(256).clamp(wanted, MOST);
        let (mut words, mut pointers) = [doubled, wanted]
            .into_iter()
            .find_map(|length| zeroed(length).zip(zeroed(length)))
            .ok_or_else(|| Error::new(format!("no memory for a STACK of {wanted} positions")))?;
        copy_over_zeros(&mut words, self.words());
        copy_over_zeros(&mut pointers, self.pointers());
        (self.words, self.pointers) = (words, pointers);
        Ok(())
    }

    pub fn copy(&mut self) -> Result<Self, Error> {
        let mut copy = Self { top: self.top, mark: self.mark, ..Self::default() };
        copy.reserve(self.reserved as i64)?;
        copy_over_zeros(copy.words(), self.words());
        copy_over_zeros(copy.pointers(), self.pointers());
        Ok(copy)
    }

    /// Tells compiled code where the positions are.
    #[inline]
    pub fn publish(&mut self, context: &mut Context) {
        context.stack_words = self.words.as_mut_ptr();
        context.stack_pointers = self.pointers.as_mut_ptr().cast();
        context.stack_reserved = self.reserved as i64;
    }

    /// How many cards its positions have.
    pub fn cards(&self) -> usize {
        self.reserved.div_ceil(1 << STACK_CARD_SHIFT)
    }

    /// Visits the protected pointers, and makes the others NULL.
    pub fn visit_all(&mut self, visit: &mut impl FnMut(&mut [Reference])) {
        let protected = self.top.max(self.mark).clamp(0, self.reserved as i64) as usize;
        let (kept, dropped) = self.pointers().split_at_mut(protected);
        visit(kept);
        for pointer in dropped.iter_mut().filter(|pointer| !pointer.is_null()) {
            *pointer = Reference::NULL;
        }
    }

    /// Visits the pointers whose cards are set. All STACKs share the cards, so that passing control
    /// need not touch them.
    pub fn visit_written(&mut self, cards: &[u8], visit: &mut impl FnMut(&mut [Reference])) {
        const GROUP: usize = 64;
        let groups = self.pointers().chunks_mut(GROUP << STACK_CARD_SHIFT).zip(cards.chunks(GROUP));
        for (pointers, cards) in groups.filter(|(_, cards)| *cards != [0; GROUP]) {
            for (pointers, &card) in pointers.chunks_mut(1 << STACK_CARD_SHIFT).zip(cards) {
                if card != 0 {
                    visit(pointers);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stack_of(positions: i64) -> Stack {
        let mut stack = Stack::default();
        stack.reserve(positions).unwrap();
        stack.pointers().fill(Reference(1000));
        stack
    }

    #[test]
    fn growing_keeps_the_old_positions_and_adds_zeros() {
        let mut stack = stack_of(3);
        stack.words().fill(7);
        stack.reserve(1000).unwrap();
        stack.reserve(-5).unwrap();
        assert_eq!(stack.words().len(), 1000);
        assert_eq!(stack.words()[..4], [7, 7, 7, 0]);
        assert!(stack.reserve(i64::MAX).is_err());
    }

    #[test]
    fn only_protected_pointers_are_kept() {
        let mut stack = stack_of(10);
        (stack.top, stack.mark) = (2, 4);
        let mut visited = 0;
        stack.visit_all(&mut |pointers| visited += pointers.len());
        assert_eq!((visited, stack.pointers().iter().filter(|p| p.is_null()).count()), (4, 6));
    }

    #[test]
    fn only_written_cards_are_visited() {
        let mut stack = stack_of(100_000);
        let mut cards = vec![0; 1024];
        (cards[3], cards[stack.cards() - 1], cards[1000]) = (1, 1, 1);
        let mut visited = 0;
        stack.visit_written(&cards, &mut |pointers| visited += pointers.len());
        assert_eq!(visited, 256 + 100_000 % 256);
    }
}
