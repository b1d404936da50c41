/** Gives Actor Boot's own modules the files of the Observer page. This package is not for users. */
@NullMarked
package io.actorboot.observer.spi;

import org.jspecify.annotations.NullMarked;
