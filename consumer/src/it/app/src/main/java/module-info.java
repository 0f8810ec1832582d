module app {
    requires org.randnla.fft;
}
