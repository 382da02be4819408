//! The built-ins that take a REAL apart and put it together.

const SIGN: u64 = 1 << 63;

/// The bits of a mantissa, and the weight of the lowest bit of the least REAL.
const PRECISION: i64 = 53;
const LEAST_EXPONENT: i64 = -1074;

/// `SIGNAB` of a REAL; none unless it is finite.
pub fn mantissa(value: f64) -> Option<u64> {
    let (magnitude, _) = split(value)?;
    Some(sign_magnitude(value < 0.0, magnitude))
}

/// `ESIGNAB`; none unless the value is finite.
pub fn exponent(value: f64) -> Option<u64> {
    let (_, exponent) = split(value)?;
    Some(sign_magnitude(exponent < 0, exponent.unsigned_abs()))
}

/// `MAKREAL`: the nearest REAL; none if that is not finite.
pub fn make(exponent: u64, mantissa: u64) -> Option<f64> {
    let magnitude = scale(mantissa & !SIGN, from_sign_magnitude(exponent));
    let negative = from_sign_magnitude(mantissa) < 0;
    magnitude.is_finite().then_some(if negative { -magnitude } else { magnitude })
}

/// `MOD`: it has the dividend's sign, and is NAN for a divisor of zero.
pub fn remainder(dividend: f64, divisor: f64) -> f64 {
    dividend % divisor
}

pub(crate) fn from_sign_magnitude(word: u64) -> i64 {
    let magnitude = (word & !SIGN) as i64;
    if word & SIGN == 0 { magnitude } else { -magnitude }
}

fn sign_magnitude(negative: bool, magnitude: u64) -> u64 {
    if negative { SIGN | magnitude } else { magnitude }
}

/// M and E such that |value| = M × 2^E, where M has exactly 53 bits, or both are 0.
pub(crate) fn split(value: f64) -> Option<(u64, i64)> {
    let bits = value.abs().to_bits();
    let fraction = bits & ((1 << 52) - 1);
    match bits >> 52 {
        0x7FF => None,
        0 if fraction == 0 => Some((0, 0)),
        0 => {
            let shift = fraction.leading_zeros() - 11;
            Some((fraction << shift, LEAST_EXPONENT - i64::from(shift)))
        }
        biased => Some((1 << 52 | fraction, biased as i64 - 1 + LEAST_EXPONENT)),
    }
}

/// `magnitude` × 2^`exponent`, rounded once, ties to even.
pub(crate) fn scale(magnitude: u64, exponent: i64) -> f64 {
    let length = i64::from(64 - magnitude.leading_zeros());
    let top = exponent.saturating_add(length);
    if magnitude == 0 || top < LEAST_EXPONENT {
        return 0.0;
    }
    if top > i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }
    // The weight of the result's lowest bit, and the magnitude in such units, with 64 bits more.
    let unit = (top - PRECISION).max(LEAST_EXPONENT);
    let exact = u128::from(magnitude) << (64 + exponent - unit);
    let (whole, fraction) = ((exact >> 64) as u64, exact as u64);
    let rounded = whole + u64::from(fraction > SIGN || fraction == SIGN && whole % 2 == 1);
    // The mantissa's leading bit, and any carry out of it, add to the exponent's field.
    f64::from_bits((((unit - LEAST_EXPONENT) as u64) << 52) + rounded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_in_sign_magnitude_form() {
        assert_eq!(mantissa(-1.5), Some(SIGN | 3 << 51));
        assert_eq!(exponent(-1.5), Some(SIGN | 52));
        assert_eq!((mantissa(-0.0), exponent(-0.0)), (Some(0), Some(0)));
        assert_eq!((mantissa(5e-324), exponent(5e-324)), (Some(1 << 52), Some(SIGN | 1126)));
        assert_eq!((mantissa(f64::NAN), exponent(f64::INFINITY)), (None, None));
    }

    #[test]
    fn make_is_the_inverse() {
        let mut generator = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let value = f64::from_bits(generator.u64(..) >> generator.u32(..20));
            if let (Some(exponent), Some(mantissa)) = (exponent(value), mantissa(value)) {
                assert_eq!(make(exponent, mantissa), Some(value));
            }
        }
    }

    #[test]
    fn make_rounds_once_at_both_ends() {
        assert_eq!(make(SIGN | 1075, 1), Some(0.0));
        assert_eq!(make(SIGN | 1075, 3), Some(1e-323));
        assert_eq!(make(SIGN | 1076, 3), Some(5e-324));
        assert_eq!(make(u64::MAX, 3), Some(0.0));
        assert_eq!(make(971, (1 << 53) - 1), Some(f64::MAX));
        assert_eq!(make(970, (1 << 54) - 1), None);
        assert_eq!(make(!SIGN, 1), None);
    }
}
