/**
 * Small tools that every other package may use: argument checks, formatting, small collections, and the results of
 * deliveries and calls.
 */
@NullMarked
package io.actorboot.internal.support;

import org.jspecify.annotations.NullMarked;
