//! REALs.

use crate::error::Error;
use crate::format::put::shown_real;
use crate::real;
use crate::system::System;

macro_rules! functions_of_reals {
    ($($name:ident($($operand:ident),*) = $function:path;)*) => {
        $(pub fn $name(_: &mut System, $($operand: f64),*) -> f64 {
            $function($($operand),*)
        })*
    };
}

functions_of_reals! {
    truncate(value) = f64::trunc;
    floor(value) = f64::floor;
    ceiling(value) = f64::ceil;
    exponential(value) = f64::exp;
    logarithm(value) = f64::ln;
    decimal_logarithm(value) = f64::log10;
    sine(value) = f64::sin;
    cosine(value) = f64::cos;
    tangent(value) = f64::tan;
    hyperbolic_tangent(value) = f64::tanh;
    arctangent(value) = f64::atan;
    arctangent2(rise, run) = f64::atan2;
    power(base, exponent) = f64::powf;
    real_remainder(dividend, divisor) = real::remainder;
}

pub fn mantissa(_: &mut System, value: f64) -> Result<u64, Error> {
    real::mantissa(value).ok_or_else(|| not_finite("SIGNAB", value))
}

pub fn exponent(_: &mut System, value: f64) -> Result<u64, Error> {
    real::exponent(value).ok_or_else(|| not_finite("ESIGNAB", value))
}

pub fn make_real(_: &mut System, exponent: i64, mantissa: i64) -> Result<f64, Error> {
    real::make(exponent as u64, mantissa as u64).ok_or_else(|| {
        let [exponent, mantissa] =
            [exponent, mantissa].map(|word| real::from_sign_magnitude(word as u64));
        Error::new(format!("MAKREAL's result, {mantissa} * 2^{exponent}, is too large for a REAL"))
    })
}

fn not_finite(function: &str, value: f64) -> Error {
    Error::new(format!("{function} takes a finite REAL, not {}", shown_real(value)))
}
