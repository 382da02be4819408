//! Reading and assigning what each operator denotes.

use std::ops::Range;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::memory::{Block, Item, Memory, TerminalWord};
use super::steps::Operation;
use super::strings::{Unit, bits_of, from_bits, padded};
use super::value::{Value, number};
use super::{Fault, numbers, require, suitable};
use crate::generator::tree::Operator::{self, *};
use crate::generator::types::Type;

impl Memory {
    pub fn read(&mut self, operation: &Operation, operands: &[&Value]) -> Result<Value, Fault> {
        let Operation { operator, types, result, .. } = operation;
        let value = match (operator, operands) {
            (Constant(constant), _) => constant.into(),
            (Entry(heading), _) => Value::Entry(heading.number),
            (Arguments, _) => number(0),
            (Field | WideField, [position, count, Value::Number(whole)]) => {
                number(numbers::field(whole, bit_span(operator, position, count, types[2].size())?))
            }
            (Field | WideField, [position, count, pointer]) => {
                let bits = self.units(pointer, Unit::Bit)?;
                number(from_bits(&bits[bit_span(operator, position, count, bits.len())?]))
            }
            (Equal | Unequal, [left @ Value::Pointer(_), right]) => {
                number((left == right) == (*operator == Equal))
            }

            (Allocate, [initial, terminal]) => {
                let bytes = vec![0; initial.amount()? * result.word().bytes()];
                self.allocate(Item::Block(Block {
                    bytes,
                    terminals: vec![TerminalWord::default(); terminal.amount()?],
                }))
            }
            (Word, [pointer, position]) => {
                let bits =
                    BigInt::from_bytes_le(Sign::Plus, self.word(pointer, position, types[0])?);
                if *result == Type::Real {
                    Value::Real(f64::from_bits(bits.to_u64().unwrap_or(0)))
                } else {
                    number(bits)
                }
            }
            (Terminal(field), [pointer, position]) => {
                Value::Pointer(self.terminal(pointer, position)?.fields[*field])
            }
            (PointerCount, [pointer, position]) => {
                let TerminalWord { fields, count } = *self.terminal(pointer, position)?;
                number(
                    count.max(fields.iter().rposition(Option::is_some).map_or(0, |last| last + 1)),
                )
            }
            (InitialLength, [pointer]) => {
                number(self.block(pointer)?.bytes.len() / types[0].word().bytes())
            }
            (TerminalLength, [pointer]) => number(self.block(pointer)?.terminals.len()),
            (Copy, [pointer]) => self.item(pointer).cloned().map(|item| self.allocate(item))?,
            (Kind, [Value::Pointer(None)]) => number(0),
            (Kind, [pointer]) => number(match self.item(pointer)? {
                Item::Block(_) => 1,
                Item::Sequence(Unit::Byte, _) => 2,
                Item::Sequence(Unit::Bit, _) => 3,
            }),
            (Move, [from, start, to, target, count]) => {
                let (from_word, to_word) = (types[0].word().bytes(), types[2].word().bytes());
                let source = &self.block(from)?.bytes;
                let words = start.span(count, source.len() / from_word)?;
                let moved = source[words.start * from_word..words.end * from_word].to_vec();
                let bytes = &mut self.block(to)?.bytes;
                let offset = target.index(bytes.len() / to_word + 1)? * to_word;
                require(offset + moved.len() <= bytes.len())?;
                // The definition does not say whether a last part of a word may be written.
                suitable(offset + moved.len() <= bytes.len() / to_word * to_word)?;
                bytes[offset..offset + moved.len()].copy_from_slice(&moved);
                Value::Unknown
            }
            (MoveTerminals, [from, start, to, target, count]) => {
                let source = &self.block(from)?.terminals;
                let moved = source[start.span(count, source.len())?].to_vec();
                let terminals = &mut self.block(to)?.terminals;
                terminals.splice(target.span(count, terminals.len())?, moved);
                Value::Unknown
            }

            (StackTop, _) => number(self.stack_top),
            (StackWord | StackPointer, [position]) => {
                let value = self.stack_slot(operator, position)?.clone();
                suitable(value != Value::Unknown)?;
                value
            }
            (Reserve, [count]) => {
                let mark = count.number()? + self.stack_top;
                let mark = mark.to_usize().filter(|&mark| mark <= 2000).ok_or(Fault::Unsuitable)?;
                self.stack.resize(mark.max(self.stack.len()), [number(0), Value::Pointer(None)]);
                self.stack_mark = mark as i64;
                self.expose_stack();
                Value::Unknown
            }
            (OverlayParameter, _) => Value::Pointer(self.parameter),

            (NewString | NewBits | Char | String | Bits, _) => {
                self.on_sequences(operator, operands, types)?
            }
            _ if types.iter().all(|&it| it.is_number() || it == Type::Real) => {
                numbers::compute(operator, operands, types)?
            }
            _ => self.on_sequences(operator, operands, types)?,
        };
        Ok(if let Value::Number(value) = &value {
            Value::Number(result.wrap(value))
        } else {
            value
        })
    }

    /// Assigns to a left side. For a field of anything but a heap item, gives the changed whole.
    pub fn write(
        &mut self,
        operation: &Operation,
        operands: &[&Value],
        value: &Value,
    ) -> Result<Value, Fault> {
        let Operation { operator, types, result, .. } = operation;
        match (operator, operands) {
            (Field | WideField, [position, count, Value::Number(whole)]) => {
                let bits = bit_span(operator, position, count, types[2].size())?;
                return Ok(number(types[2].wrap(&numbers::with_field(
                    whole,
                    bits,
                    value.number()?,
                ))));
            }
            (Field | WideField, [position, count, pointer]) => {
                let mut bits = self.units(pointer, Unit::Bit)?;
                let span = bit_span(operator, position, count, bits.len())?;
                bits.splice(span.clone(), bits_of(value.number()?, span.len()));
                *self.item(pointer)? = Item::Sequence(Unit::Bit, bits);
            }
            (Character | Substring, [position, .., string]) => {
                let mut text = self.text(string)?;
                if *operator == Character {
                    let index = position.index(text.len())?;
                    text[index] = Type::Bits(8).wrap(value.number()?).to_u8().unwrap_or(0);
                } else {
                    let span = position.span(operands[1], text.len())?;
                    text.splice(span.clone(), padded(self.text(value)?, span.len()));
                }
                if let Value::Text(_) = string {
                    return Ok(Value::Text(text));
                }
                *self.item(string)? = Item::Sequence(Unit::Byte, text);
            }
            (Length, [string]) => {
                return Ok(Value::Text(padded(self.text(string)?, value.count(2000)?)));
            }
            (Word, [pointer, position]) => {
                let bits = match result {
                    Type::Real => numbers::real_bits(value.real()?)?,
                    _ => Type::Bits(result.size()).wrap(value.number()?),
                };
                let word = self.word(pointer, position, types[0])?;
                let mut bytes = bits.to_bytes_le().1;
                bytes.resize(word.len(), 0);
                word.copy_from_slice(&bytes);
            }
            (Terminal(field), [pointer, position]) => {
                let target = self.convert(value, *result)?.pointer()?;
                self.terminal(pointer, position)?.fields[*field] = target;
            }
            (PointerCount, [pointer, position]) => {
                let terminal = self.terminal(pointer, position)?;
                terminal.count = value.count(3)?;
                terminal.fields[terminal.count..].fill(None);
            }
            (StackTop, _) => {
                self.stack_top = Type::Integer.wrap(value.number()?).to_i64().unwrap_or(0);
                self.expose_stack();
            }
            (StackWord | StackPointer, [position]) => {
                *self.stack_slot(operator, position)? = self.convert(value, *result)?;
                self.expose_stack();
            }
            _ => unreachable!("{operator:?} makes no left side"),
        }
        Ok(Value::Unknown)
    }

    /// The bytes of an initial word, as a pointer of type `view` sees them.
    fn word(&mut self, pointer: &Value, position: &Value, view: Type) -> Result<&mut [u8], Fault> {
        let (bytes, width) = (&mut self.block(pointer)?.bytes, view.word().bytes());
        let start = position.index(bytes.len() / width)? * width;
        Ok(&mut bytes[start..start + width])
    }

    fn stack_slot(&mut self, operator: &Operator, position: &Value) -> Result<&mut Value, Fault> {
        let index = position.index(self.stack.len())?;
        Ok(&mut self.stack[index][usize::from(*operator == StackPointer)])
    }
}

fn bit_span(
    operator: &Operator,
    position: &Value,
    count: &Value,
    size: usize,
) -> Result<Range<usize>, Fault> {
    let span = position.span(count, size)?;
    require(*operator == WideField || span.len() <= 64)?;
    Ok(span)
}
