/** The API version of the JSON documents that odo prints, and of its own files. */
export const ODO_API_VERSION = 'odo.dev/v1alpha1';
