//! Strings and long bitstrings.

use num_bigint::BigInt;

use super::memory::{Item, Memory};
use super::numbers::real_text;
use super::value::{Value, number};
use super::{Fault, require, suitable};
use crate::generator::tree::Operator;
use crate::generator::types::Type;

/// What a sequence is made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Byte,
    Bit,
}

pub fn bits_of(value: &BigInt, size: usize) -> Vec<u8> {
    (0..size as u64).map(|bit| value.bit(bit).into()).collect()
}

pub fn from_bits(bits: &[u8]) -> BigInt {
    bits.iter().rev().fold(BigInt::ZERO, |value, bit| value * 2 + bit)
}

pub fn padded(mut text: Vec<u8>, length: usize) -> Vec<u8> {
    text.resize(length, b' ');
    text
}

impl Memory {
    pub fn sequence(&mut self, value: &Value) -> Result<(Unit, Vec<u8>), Fault> {
        if let Value::Text(text) = value {
            return Ok((Unit::Byte, text.clone()));
        }
        if let Item::Sequence(unit, units) = self.item(value)? {
            Ok((*unit, units.clone()))
        } else {
            Err(Fault::Error)
        }
    }

    pub fn units(&mut self, value: &Value, wanted: Unit) -> Result<Vec<u8>, Fault> {
        let (unit, units) = self.sequence(value)?;
        require(unit == wanted)?;
        Ok(units)
    }

    pub fn text(&mut self, value: &Value) -> Result<Vec<u8>, Fault> {
        self.units(value, Unit::Byte)
    }

    /// A value as `PUT` prints it without a format.
    pub fn printed(&mut self, value: &Value) -> Result<Vec<u8>, Fault> {
        Ok(match value {
            Value::Number(value) => value.to_string().into_bytes(),
            Value::Real(value) => real_text(*value).into_bytes(),
            _ => match self.sequence(value)? {
                (Unit::Byte, text) => text,
                (Unit::Bit, bits) => bits.iter().rev().map(|bit| b'0' + bit).collect(),
            },
        })
    }

    /// Applies an operator that takes or makes strings or long bitstrings.
    pub fn on_sequences(
        &mut self,
        operator: &Operator,
        operands: &[&Value],
        types: &[Type],
    ) -> Result<Value, Fault> {
        use Operator::*;
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        match operator {
            Character => {
                let text = self.text(last)?;
                Ok(number(text[first.index(text.len())?]))
            }
            Substring => {
                let text = self.text(last)?;
                Ok(Value::Text(text[first.span(operands[1], text.len())?].to_vec()))
            }
            Length => Ok(number(self.sequence(first)?.1.len())),
            Catenate => {
                let (unit, mut units) = self.sequence(first)?;
                units.extend(self.units(last, unit)?);
                let is_item = types.iter().all(|operand| operand.is_pointer());
                if is_item { self.new_sequence(unit, units) } else { Ok(Value::Text(units)) }
            }
            Pad => Ok(Value::Text(padded(self.text(first)?, last.amount()?))),
            Find => {
                let (part, whole) = (self.text(first)?, self.text(last)?);
                Ok(number(
                    (0..=whole.len())
                        .find(|&start| whole[start..].starts_with(&part))
                        .map_or(0, |it| it + 1),
                ))
            }
            Same | Different => {
                let (left, right) = (self.sequence(first)?, self.sequence(last)?);
                suitable(left.0 == right.0)?;
                Ok(number((left == right) == (*operator == Same)))
            }
            Compare => Ok(number(self.text(first)?.cmp(&self.text(last)?) as i8)),
            NewString => self.new_sequence(Unit::Byte, vec![b' '; first.amount()?]),
            NewBits => self.new_sequence(Unit::Bit, vec![0; first.amount()?]),
            Char => self.new_sequence(Unit::Byte, vec![first.count(255)? as u8]),
            String => self.printed(first).and_then(|text| self.new_sequence(Unit::Byte, text)),
            Bits => self.new_sequence(Unit::Bit, bits_of(first.number()?, types[0].size())),
            Extract | Insert => {
                let (unit, mut units) = self.sequence(first)?;
                let span = operands[1].span(operands[2], units.len())?;
                if *operator == Extract {
                    return self.new_sequence(unit, units[span].to_vec());
                }
                units.splice(span, self.units(last, unit)?);
                self.new_sequence(unit, units)
            }
            OneBits => {
                Ok(number(self.units(first, Unit::Bit)?.iter().filter(|&&bit| bit == 1).count()))
            }
            FirstBit => Ok(number(from_bits(&self.units(first, Unit::Bit)?).bits())),
            And | Or | ExclusiveOr | Not => {
                let (left, right) = (self.units(first, Unit::Bit)?, self.units(last, Unit::Bit)?);
                let (length, left, right) =
                    (left.len().max(right.len()), from_bits(&left), from_bits(&right));
                let value = match operator {
                    And => left & right,
                    Or => left | right,
                    ExclusiveOr => left ^ right,
                    _ => !left,
                };
                self.new_sequence(Unit::Bit, bits_of(&value, length))
            }
            _ => unreachable!("{operator:?} does not apply to strings"),
        }
    }
}
