package io.actorboot.spring;

import io.actorboot.ActorContract;
import java.util.function.Supplier;

@ActorContract
interface ReloadedContract extends Supplier<ClassLoader> {}
