/** From a displacement in the host's cell to one in the present cell, and back. */
fn stretched(vector: vec3f) -> vec3f {
  if IS_STRETCHED { return vector + control.stretch * vector; }
  return vector;
}

fn unstretched(vector: vec3f) -> vec3f {
  if IS_STRETCHED { return control.inverseStretch * vector; }
  return vector;
}

fn binReach() -> vec3i {
  if IS_STRETCHED { return control.binReach; }
  return now.binReach;
}

/** The periodic images on each side of the nearest one, for cells narrower than two list radii. */
fn imageReach() -> vec3i {
  if IS_STRETCHED { return control.images; }
  return now.images;
}

fn imageCount() -> i32 {
  let sides = 2 * imageReach() + 1;
  return sides.x * sides.y * sides.z;
}

/** The middle one of the `imageCount()` shifts is zero. */
fn imageShift(image: i32) -> vec3f {
  let sides = 2 * imageReach() + 1;
  return stretched(now.vectors * vec3f(vec3i(image, image / sides.x, image / (sides.x * sides.y)) % sides - imageReach()));
}
