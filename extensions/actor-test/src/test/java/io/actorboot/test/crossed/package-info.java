/**
 * Crosses every {@link io.actorboot.test.crossed.Target} and {@link io.actorboot.test.crossed.Place} with every
 * {@link io.actorboot.test.crossed.Operation} and {@link io.actorboot.test.crossed.Condition}.
 */
package io.actorboot.test.crossed;
