/** For Actor Boot's own modules, and so it may change in any release: the native stack on other than TCP. */
@NullMarked
package io.actorboot.net.spi;

import org.jspecify.annotations.NullMarked;
