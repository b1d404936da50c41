/** What a cluster needs of a coordinator and the runtime. For Actor Boot's own modules: it may change at any time. */
@NullMarked
package io.actorboot.spi.cluster;

import org.jspecify.annotations.NullMarked;
