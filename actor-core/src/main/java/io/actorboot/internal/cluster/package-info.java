/**
 * The cluster, which uses only the API and the SPI. This package wires its subpackages together. {@code membership},
 * {@code election}, {@code placement} and {@code configuration} all run on the event loop in {@code reconcile}, and
 * {@code placement} also uses {@code election}.
 */
@NullMarked
package io.actorboot.internal.cluster;

import org.jspecify.annotations.NullMarked;
