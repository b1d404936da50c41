/** What the bridges do alike on both web stacks. */
@NullMarked
package io.actorboot.spring.internal.web;

import org.jspecify.annotations.NullMarked;
