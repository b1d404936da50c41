/** The native network stack. Having this module on the class path is enough to use it. */
@NullMarked
package io.actorboot.net;

import org.jspecify.annotations.NullMarked;
