package org.randnla.kernel;

class RandomFeaturesTest extends FeatureContract {
    @Override
    protected RandomFeatures features(int count) {
        return RandomFeatures.features(count);
    }
}
