/** The auto-configurations, one for each concern. They are public only so that an application can exclude them. */
@NullMarked
package io.actorboot.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
