/**
 * What Actor Boot's own modules need from the runtime beyond the public API. Not for applications: it may change in
 * any release.
 */
@NullMarked
package io.actorboot.spi;

import org.jspecify.annotations.NullMarked;
