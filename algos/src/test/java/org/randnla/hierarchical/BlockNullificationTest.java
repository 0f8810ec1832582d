package org.randnla.hierarchical;

import org.randnla.Matrix;

class BlockNullificationTest extends CompressionContract {
    @Override
    HierarchicalMatrix compress(Compression settings, Matrix a) {
        return settings.hbs(opaque(a), arena);
    }
}
