/** What this project's own modules need to serve the Observer page. It is not for users. */
@NullMarked
package io.actorboot.observer.spi;

import org.jspecify.annotations.NullMarked;
