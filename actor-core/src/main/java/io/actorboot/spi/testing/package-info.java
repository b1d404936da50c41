/** The hooks through which the test kit watches and steers a node. They may change in any release. */
@NullMarked
package io.actorboot.spi.testing;

import org.jspecify.annotations.NullMarked;
