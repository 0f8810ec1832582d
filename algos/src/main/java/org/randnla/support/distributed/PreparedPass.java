package org.randnla.support.distributed;

import java.io.Serializable;

/** A pass with the data that it needs, ready to run. */
public record PreparedPass<T extends Serializable>(Pass<T> pass, BroadcastData broadcast) {}
