import { defineConfig } from 'vite';

const address = { host: '127.0.0.1', port: Number(process.env.PORT), strictPort: true };

export default defineConfig({
  define: { 'import.meta.env.VERSION': JSON.stringify('1.4.0') },
  build: { sourcemap: true },
  server: address,
  preview: address,
});
