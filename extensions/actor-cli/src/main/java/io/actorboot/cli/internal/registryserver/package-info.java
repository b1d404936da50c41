/** The central registry: a {@code Reception} for all connections, a {@code Book} for each cluster, and the file. */
@NullMarked
package io.actorboot.cli.internal.registryserver;

import org.jspecify.annotations.NullMarked;
