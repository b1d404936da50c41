/** Read-only views of a node, for the actuator, the meters and the test kit. They may change in any release. */
@NullMarked
package io.actorboot.spi.inspect;

import org.jspecify.annotations.NullMarked;
