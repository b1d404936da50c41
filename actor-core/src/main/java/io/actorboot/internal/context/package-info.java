/** What an actor sees of its process. These classes check the caller and leave the work to the other packages. */
@NullMarked
package io.actorboot.internal.context;

import org.jspecify.annotations.NullMarked;
