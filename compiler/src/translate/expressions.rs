//! Expressions, in their order of evaluation, and conditions as branches.

use little_runtime::abi::{BitsOperation, Call};

use super::builder::Builder;
use super::operand::{Operand, mistyped};
use super::text::Text;
use crate::check::tree::{
    BinaryOperator, Builtin, Expression, ExpressionKind, Type, UnaryOperator,
};
use crate::mir::{Binary, Block, Terminator, Value};

/// Whether evaluating it, or storing into it, may change a string or suspend the overlay.
pub fn disturbs(expression: &Expression) -> bool {
    use ExpressionKind::*;
    crate::deeper(|| match &expression.kind {
        Call { .. } | Apply { .. } | Builtin(self::Builtin::Parse | self::Builtin::Save, _) => true,
        Builtin(_, operands) => operands.iter().any(disturbs),
        Element { index: operand, .. } | CaseValue { subscript: operand, .. } => disturbs(operand),
        StackWord(operand) | StackPointer(operand) | Length(operand) | Unary(_, operand) => {
            disturbs(operand)
        }
        Initial { pointer, index } | Terminal { pointer, index, .. } => {
            disturbs(pointer) || disturbs(index)
        }
        Character { position: left, of: right } | Binary(_, left, right) => {
            disturbs(right) || disturbs(left)
        }
        BitField { position, length, of, .. } | Substring { position, length, of } => {
            disturbs(position) || disturbs(length) || disturbs(of)
        }
        Number(_) | Wide(_) | Real(_) | Text(_) | Null | Variable(_) | StackTop
        | OverlayParameter => false,
    })
}

fn is_truth(expression: &Expression) -> bool {
    matches!(expression.ty, Type::Number { size: 1, .. })
}

impl Builder<'_> {
    pub fn evaluate(&mut self, expression: &Expression) -> Operand {
        let place = self.prepare(expression);
        match place.kind {
            super::places::PlaceKind::Value(operand) => operand,
            _ => self.load_place(&place),
        }
    }

    pub fn count(&mut self, expression: &Expression) -> Value {
        let operand = self.evaluate(expression);
        self.count_of(&operand)
    }

    /// The low 64 bits of a number.
    pub fn integer(&mut self, expression: &Expression) -> Value {
        let operand = self.evaluate(expression);
        self.low_bits(&operand, 64)
    }

    pub fn pointer(&mut self, expression: &Expression) -> Value {
        let operand = self.evaluate(expression);
        self.pointer_of(&operand)
    }

    /// Puts an operand into a form that outlasts any call, if `is_disturbed` says that one follows.
    pub fn settle(&mut self, operand: Operand, is_disturbed: impl FnOnce() -> bool) -> Operand {
        match operand {
            Operand::Text(text @ (Text::View(_) | Text::Joined(_))) => {
                Operand::Text(if is_disturbed() {
                    Text::Fresh(self.long_string(&text))
                } else {
                    text
                })
            }
            Operand::Wide(wide) => {
                Operand::Wide(if is_disturbed() { self.wide_settled(&wide) } else { wide })
            }
            operand => operand,
        }
    }

    /// Evaluates from left to right.
    pub fn evaluate_all<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
    ) -> Vec<Operand> {
        let expressions: Vec<&Expression> = expressions.into_iter().collect();
        let last_disturbing = std::cell::LazyCell::new(|| {
            expressions.iter().skip(1).rposition(|later| disturbs(later))
        });
        let evaluate = |(index, expression): (usize, &&Expression)| {
            let operand = self.evaluate(expression);
            self.settle(operand, || *last_disturbing >= Some(index))
        };
        expressions.iter().enumerate().map(evaluate).collect()
    }

    /// The value of an expression that is no place.
    pub fn compute(&mut self, expression: &Expression) -> Operand {
        let ty = expression.ty;
        match (&expression.kind, ty) {
            (&ExpressionKind::Number(bits), _) => Operand::scalar(self.word(bits as i64), ty),
            (ExpressionKind::Wide(words), Type::Wide(size)) => {
                Operand::Wide(self.wide_constant(words, size))
            }
            (&ExpressionKind::Real(number), _) => Operand::Real(self.real(number)),
            (ExpressionKind::Text(bytes), _) => Operand::Text(Text::Constant(bytes.clone())),
            (ExpressionKind::Null, _) => Operand::Pointer(self.function.null()),
            (&ExpressionKind::Variable(array), _) => Operand::Array(array),
            (ExpressionKind::Unary(operator, operand), _) => {
                let operand = self.evaluate(operand);
                self.prefix(*operator, operand, ty)
            }
            (ExpressionKind::Binary(operator, left, right), _) => {
                self.infix(*operator, left, right, ty)
            }
            (ExpressionKind::CaseValue { subscript, cases }, _) => {
                Operand::scalar(self.case_value(subscript, cases), ty)
            }
            (&ExpressionKind::Call { procedure: Some(procedure), ref arguments, .. }, _) => {
                let arguments = self.arguments(arguments, &[self.signature(procedure)], false);
                self.call(procedure, &arguments, None)
            }
            (ExpressionKind::Apply { entry, signature, arguments }, _) => {
                self.apply(entry, signature, arguments)
            }
            (ExpressionKind::Builtin(builtin, operands), _) => self.builtin(*builtin, operands, ty),
            _ => mistyped(),
        }
    }

    fn infix(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
        ty: Type,
    ) -> Operand {
        use BinaryOperator::*;
        if matches!(operator, And | Or) && is_truth(left) && is_truth(right) {
            let first = self.integer(left);
            let undecided = self.binary(Binary::Xor, first, i64::from(operator == Or));
            let value = self
                .when_else(undecided, (operator == Or).into(), |builder| builder.integer(right));
            return Operand::scalar(value, ty);
        }
        let first = self.evaluate(left);
        let first = self.settle(first, || disturbs(right));
        let second = self.evaluate(right);
        let value = match operator {
            Or => return self.arithmetic(BitsOperation::Or, &first, &second, ty),
            Xor => return self.arithmetic(BitsOperation::Xor, &first, &second, ty),
            And => return self.arithmetic(BitsOperation::And, &first, &second, ty),
            Add => return self.arithmetic(BitsOperation::Add, &first, &second, ty),
            Subtract => return self.arithmetic(BitsOperation::Subtract, &first, &second, ty),
            Multiply => return self.arithmetic(BitsOperation::Multiply, &first, &second, ty),
            Divide => return self.arithmetic(BitsOperation::Divide, &first, &second, ty),
            ShiftLeft | ShiftRight => {
                return self.shift(operator == ShiftLeft, &first, &second, ty);
            }
            Catenate => return self.catenate(first, second),
            Pad => {
                let length = self.count_of(&second);
                return self.padded(&first, length);
            }
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                self.relation(operator, &first, &second)
            }
            SameContents | DifferentContents => {
                let same = self.same_contents(first, second);
                self.binary(Binary::Xor, same, i64::from(operator == DifferentContents))
            }
            Find => self.find(&first, &second),
        };
        Operand::scalar(value, ty)
    }

    /// Two pointers may hold bitstrings; anything else is made of strings.
    pub fn catenate(&mut self, first: Operand, second: Operand) -> Operand {
        /// Many pieces that wait at once would crowd the registers.
        const MOST_PIECES: usize = 24;
        if let (&Operand::Pointer(first), &Operand::Pointer(second)) = (&first, &second) {
            return Operand::Pointer(self.runtime(Call::JoinItems, &[first, second]));
        }
        let mut pieces = self.pieces(first);
        pieces.extend(self.pieces(second));
        let is_long = pieces.len() > MOST_PIECES;
        self.settle(Operand::Text(Text::Joined(pieces)), || is_long)
    }

    /// Goes to `then` if the condition holds, and else to `otherwise`; and goes on in `next`.
    pub fn branch(&mut self, condition: &Expression, [then, otherwise]: [Block; 2], next: Block) {
        use BinaryOperator::{And, Or};
        self.at(condition.span, |builder| match &condition.kind {
            ExpressionKind::Unary(UnaryOperator::Not, operand) if is_truth(operand) => {
                builder.branch(operand, [otherwise, then], next);
            }
            ExpressionKind::Binary(operator @ (And | Or), left, right)
                if is_truth(left) && is_truth(right) =>
            {
                let undecided = builder.function.add_block();
                builder.branch(
                    left,
                    if *operator == And { [undecided, otherwise] } else { [then, undecided] },
                    undecided,
                );
                builder.branch(right, [then, otherwise], next);
            }
            _ => {
                let operand = builder.evaluate(condition);
                let truth = builder.truth_of(&operand);
                builder
                    .finish_for(Terminator::Branch(truth, [then.into(), otherwise.into()]), next);
            }
        });
    }
}
