// The build gives these files in Base64.

declare module "*.dxf" {
  const base64: string;
  export default base64;
}
declare module "*.svg" {
  const base64: string;
  export default base64;
}
declare module "*.otf" {
  const base64: string;
  export default base64;
}
