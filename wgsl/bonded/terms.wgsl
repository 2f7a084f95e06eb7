// The rows of `model/forces/bonded/table.ts`. An item is its type, the particle's own place in it, and the members' host rows.
// Every member works out the whole interaction and takes its own force; the first also takes the energy and the virial.

const TERM_ROWS = 11u;
const POLYNOMIAL = 8u;
const HARMONICS = 20u;

fn polynomial(terms: u32, x: f32) -> vec2f {
  let offset = x - tables[terms].z;
  var both = vec2f(0.0);
  for (var power = u32(tables[terms].x); power > 0u; power--) {
    both = both * offset + vec2f(tableNumber(terms, POLYNOMIAL + power - 1u), both.x);
  }
  return both;
}

/** From 0 to π. WGSL lets atan2 be off in the fourth digit, so one step of Newton's method follows it. */
fn angleOf(cosine: f32, sine: f32) -> f32 {
  let rough = PI / 2.0 - atan(cosine / max(sine, 1e-9));
  return rough + sine * operator_cos(rough) - cosine * operator_sin(rough);
}

/** The value and slope of polynomial and Fourier series, at the angle with this cosine and sine. */
fn angularTerms(terms: u32, cosine: f32, sine: f32) -> vec2f {
  var both = polynomial(terms, angleOf(cosine, abs(sine))) * vec2f(1.0, select(1.0, -1.0, sine < 0.0));
  var wave = vec2f(1.0, 0.0);
  for (var n = 1u; n <= u32(tables[terms].y); n++) {
    wave = vec2f(wave.x * cosine - wave.y * sine, wave.y * cosine + wave.x * sine);
    let amplitudes = vec2f(tableNumber(terms, HARMONICS + 2u * n - 2u), tableNumber(terms, HARMONICS + 2u * n - 1u));
    both += vec2f(dot(amplitudes, wave), f32(n) * (amplitudes.y * wave.x - amplitudes.x * wave.y));
  }
  return both;
}
