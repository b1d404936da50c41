/** Supervisors, pools, keyed actors and applications. They are ordinary actors that use only the API and the SPI. */
@NullMarked
package io.actorboot.internal.supervision;

import org.jspecify.annotations.NullMarked;
