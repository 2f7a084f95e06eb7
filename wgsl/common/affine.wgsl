// The periodic images around the nearest one, for cells narrower than two list radii.

fn imageCount() -> i32 {
  let sides = 2 * now.images + 1;
  return sides.x * sides.y * sides.z;
}

/** The middle one of the `imageCount()` shifts is zero. */
fn imageShift(image: i32) -> vec3f {
  let sides = 2 * now.images + 1;
  return now.vectors * vec3f(vec3i(image, image / sides.x, image / (sides.x * sides.y)) % sides - now.images);
}
