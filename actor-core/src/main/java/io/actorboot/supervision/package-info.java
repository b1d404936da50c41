/**
 * Supervisors, which start other processes and restart them when they fail. This package also has pools, keyed actors
 * and applications.
 */
@NullMarked
package io.actorboot.supervision;

import org.jspecify.annotations.NullMarked;
