/**
 * The project generator. The arguments become a {@code ProjectSpec}, from which {@code ProjectGenerator} fills the
 * templates.
 */
@NullMarked
package io.actorboot.cli.internal.generator;

import org.jspecify.annotations.NullMarked;
