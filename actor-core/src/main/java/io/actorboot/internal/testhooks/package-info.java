/** Reports what processes do to the test kit, in terms that name nothing internal. */
@NullMarked
package io.actorboot.internal.testhooks;

import org.jspecify.annotations.NullMarked;
