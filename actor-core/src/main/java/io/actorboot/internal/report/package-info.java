/** What a node counts and reports: dead letters, and the counters of each component. */
@NullMarked
package io.actorboot.internal.report;

import org.jspecify.annotations.NullMarked;
