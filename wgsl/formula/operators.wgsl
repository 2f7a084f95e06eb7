// One function for each operator of a formula, under its name.

fn operator_add(a: f32, b: f32) -> f32 { return a + b; }
fn operator_subtract(a: f32, b: f32) -> f32 { return a - b; }
fn operator_multiply(a: f32, b: f32) -> f32 { return a * b; }
fn operator_divide(a: f32, b: f32) -> f32 { return a / b; }
fn operator_remainder(a: f32, b: f32) -> f32 { return a % b; }
fn operator_negate(a: f32) -> f32 { return -a; }
fn operator_less(a: f32, b: f32) -> f32 { return f32(a < b); }
fn operator_lessOrEqual(a: f32, b: f32) -> f32 { return f32(a <= b); }
fn operator_greater(a: f32, b: f32) -> f32 { return f32(a > b); }
fn operator_greaterOrEqual(a: f32, b: f32) -> f32 { return f32(a >= b); }
fn operator_equal(a: f32, b: f32) -> f32 { return f32(a == b); }
fn operator_notEqual(a: f32, b: f32) -> f32 { return f32(a != b); }
fn operator_and(a: f32, b: f32) -> f32 { return f32(a != 0.0 && b != 0.0); }
fn operator_or(a: f32, b: f32) -> f32 { return f32(a != 0.0 || b != 0.0); }
fn operator_not(a: f32) -> f32 { return f32(a == 0.0); }
fn operator_min(a: f32, b: f32) -> f32 { return min(a, b); }
fn operator_max(a: f32, b: f32) -> f32 { return max(a, b); }
fn operator_abs(a: f32) -> f32 { return abs(a); }
fn operator_sqrt(a: f32) -> f32 { return sqrt(a); }
fn operator_floor(a: f32) -> f32 { return floor(a); }
fn operator_ceil(a: f32) -> f32 { return ceil(a); }
fn operator_round(a: f32) -> f32 { return sign(a) * floor(abs(a) + 0.5); }
fn operator_exp(a: f32) -> f32 { return exp(a); }
fn operator_log(a: f32) -> f32 { return log(a); }
fn operator_log10(a: f32) -> f32 { return log(a) / log(10.0); }
fn operator_cos(a: f32) -> f32 { return sineOfTurns(a / (2.0 * PI) + 0.25); }
fn operator_sin(a: f32) -> f32 { return sineOfTurns(a / (2.0 * PI)); }
fn operator_tan(a: f32) -> f32 { return operator_sin(a) / operator_cos(a); }
fn operator_asin(a: f32) -> f32 { return asin(a); }
fn operator_acos(a: f32) -> f32 { return acos(a); }
fn operator_atan(a: f32) -> f32 { return atan(a); }
fn operator_atan2(a: f32, b: f32) -> f32 { return atan2(a, b); }
fn operator_tanh(a: f32) -> f32 { return tanh(clamp(a, -20.0, 20.0)); }
fn operator_if(condition: f32, a: f32, b: f32) -> f32 { return select(b, a, condition != 0.0); }

/** WGSL's pow takes no negative base, and is less accurate than a few products. */
fn operator_power(a: f32, b: f32) -> f32 {
  if b != floor(b) || abs(b) > 1e9 { return select(pow(a, b), 0.0, a == 0.0 && b > 0.0); }
  var result = 1.0;
  var square = a;
  for (var bits = u32(abs(b)); bits > 0u; bits /= 2u) {
    if bits % 2u == 1u { result *= square; }
    square *= square;
  }
  return select(result, 1.0 / result, b < 0.0);
}

fn sineOfTurns(turns: f32) -> f32 {
  let near = turns - round(turns);
  return sine(2.0 * PI * select(near, sign(near) / 2.0 - near, abs(near) > 0.25));
}
