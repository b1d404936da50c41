/**
 * The parts of this module that other Actor Boot modules use, such as the native stack on a transport other than TCP.
 * This package may change in any release.
 */
@NullMarked
package io.actorboot.net.spi;

import org.jspecify.annotations.NullMarked;
