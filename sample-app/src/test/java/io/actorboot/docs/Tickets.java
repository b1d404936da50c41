package io.actorboot.docs;

import io.actorboot.ActorContract;

@ActorContract
interface Tickets {
    String next();
}
