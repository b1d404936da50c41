/** The runtime's own rules, each in a few hundred seeded orders. */
package io.actorboot.test.schedules;
