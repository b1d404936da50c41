/** The auto-configuration classes of Actor Boot. They are public only so that an application can exclude them. */
@NullMarked
package io.actorboot.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
