/**
 * The server of the central registry. One {@code ConnectionHandler} owns all connections, each cluster has a
 * {@code RegistryState}, and a {@code ConfigWatcher} reloads the configuration file.
 */
@NullMarked
package io.actorboot.cli.internal.registryserver;

import org.jspecify.annotations.NullMarked;
