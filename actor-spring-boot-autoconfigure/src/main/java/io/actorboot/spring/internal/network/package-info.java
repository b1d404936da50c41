/** The network of a Spring application: its settings, and the types that it finds to register. */
@NullMarked
package io.actorboot.spring.internal.network;

import org.jspecify.annotations.NullMarked;
