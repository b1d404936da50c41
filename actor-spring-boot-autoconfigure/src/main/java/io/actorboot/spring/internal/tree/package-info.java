/** Puts components and supervisors into one tree, and starts and stops it with the application. */
@NullMarked
package io.actorboot.spring.internal.tree;

import org.jspecify.annotations.NullMarked;
